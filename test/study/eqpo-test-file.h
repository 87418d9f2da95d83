// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TEST_FILE_H
#define EQPO_TEST_FILE_H

#include "helper/study/program/eqpo-csv.h"
#include "helper/study/program/eqpo-files.h"
#include "helper/study/text/eqpo-text.h"

#include <gmock/gmock.h>
#include <unistd.h>

namespace ns3::eqpo
{

/// For tests of a reader of users' files.
class FileTest : public testing::Test
{
  public:
    ~FileTest() override
    {
        std::filesystem::remove(m_path);
    }

    /// @return the path of a file that now holds @p text
    const std::string& With(const std::string& text) const
    {
        WriteFile(m_path, text);
        return m_path;
    }

    /// @return the path of one in test/data/inputs
    static std::string Sample(const std::string& name)
    {
        return EQPO_SOURCE_DIR "/test/data/inputs/" + name;
    }

    /// @return the message with which @p read refuses
    template <typename Read>
    static std::string Refusal(Read read)
    {
        try
        {
            read();
        }
        catch (const UserError& error)
        {
            return error.what();
        }
        return "accepted";
    }

  private:
    std::string m_path{testing::TempDir() + "eqpo-file-" + std::to_string(getpid())};
};

} // namespace ns3::eqpo

#endif // EQPO_TEST_FILE_H
