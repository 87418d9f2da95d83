// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_XML_READER_H
#define EQPO_XML_READER_H

#include "eqpo-trace-formats.h"

#include <set>

namespace ns3::eqpo
{

/// Goes through a trace in XML with Expat, in bounded memory.
class XmlReader
{
  public:
    virtual ~XmlReader() = default;

  protected:
    /// @param format for messages
    XmlReader(TraceDraft& draft, std::string format);

    /// Reads the file from its start, and notes what it has ignored.
    /// @throws UserError with the line and cause
    void Parse();

    /// @param attributes names and values in turn, then null
    virtual void OnStart(std::string_view name, const char** attributes) = 0;
    virtual void OnEnd(std::string_view name) = 0;

    virtual void OnText(std::string_view /* text */)
    {
    }

    virtual void OnComment(std::string_view /* text */)
    {
    }

    /// Each element and attribute without effect must pass here, since Expat keeps all names.
    /// One that starts with @ is not worth a note.
    void Ignore(std::string_view name);

    TraceDraft& m_draft;
    TextSource& m_source;
    /// Of the element at hand; 1 for the root.
    int m_depth{0};

  private:
    class Parser;

    std::string m_format;
    std::set<std::string, std::less<>> m_ignored;
};

} // namespace ns3::eqpo

#endif // EQPO_XML_READER_H
