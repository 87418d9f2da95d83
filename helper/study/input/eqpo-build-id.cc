// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-build-id.h"

#include "eqpo-text.h"

#include <boost/algorithm/string/predicate.hpp>
#include <cstring>
#include <filesystem>
#include <set>

#ifdef __linux__
#include <link.h>
#endif

namespace ns3::eqpo
{

namespace
{

/// In no order, since that of loading depends on how a program was linked.
struct Loaded
{
    std::set<std::string> libraries;
    std::set<std::string> program;
};

#ifdef __linux__
/// @return the linker's build id if there is one, and else the fingerprint of the machine code
std::string
IdOf(const dl_phdr_info& object)
{
    std::string code;
    for (const uint32_t type : {PT_NOTE, PT_LOAD})
    {
        for (int i = 0; i < object.dlpi_phnum; ++i)
        {
            const auto& segment = object.dlpi_phdr[i];
            // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers
            const auto* start = reinterpret_cast<const char*>(object.dlpi_addr + segment.p_vaddr);
            if (segment.p_type == type && type == PT_LOAD && (segment.p_flags & PF_X) != 0)
            {
                code += Fingerprint({start, segment.p_filesz});
            }
            ElfW(Nhdr) note{};
            for (std::size_t at = 0; segment.p_type == type && type == PT_NOTE &&
                                     at + sizeof(note) <= segment.p_filesz;)
            {
                std::memcpy(&note, start + at, sizeof(note));
                const auto padded = [](std::size_t bytes) { return (bytes + 3) / 4 * 4; };
                at += sizeof(note) + padded(note.n_namesz);
                if (note.n_type == NT_GNU_BUILD_ID && at + note.n_descsz <= segment.p_filesz)
                {
                    return Fingerprint({start + at, note.n_descsz});
                }
                at += padded(note.n_descsz);
            }
        }
    }
    return code;
}

int
Note(dl_phdr_info* object, std::size_t /* size */, void* data)
{
    Loaded& loaded = *static_cast<Loaded*>(data);
    const std::filesystem::path path = object->dlpi_name;
    if (boost::starts_with(path.filename().string(), "libns3"))
    {
        loaded.libraries.insert(IdOf(*object));
    }
    else if (path.empty() ||
             (path.has_parent_path() && !boost::starts_with(path.string(), "/lib") &&
              !boost::starts_with(path.string(), "/usr/lib")))
    {
        loaded.program.insert(IdOf(*object));
    }
    return 0;
}
#endif

} // namespace

const BuildIds&
ThisBuild()
{
    static const BuildIds ids = [] {
        Loaded loaded;
#ifdef __linux__
        dl_iterate_phdr(Note, &loaded);
#endif
        const auto of = [](const std::set<std::string>& parts) {
            return Fingerprint(Join({parts.begin(), parts.end()}, " "));
        };
        return BuildIds{of(loaded.libraries), of(loaded.program)};
    }();
    return ids;
}

} // namespace ns3::eqpo
