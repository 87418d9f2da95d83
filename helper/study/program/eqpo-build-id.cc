// SPDX-License-Identifier: GPL-2.0-only

// The fingerprints of the loaded code, as each system gives them.

#include "eqpo-result-folder.h"

#include <boost/algorithm/string/predicate.hpp>
#include <cstring>
#include <filesystem>
#include <regex>
#include <set>

#ifdef __linux__
#include <link.h>
#elif defined(__APPLE__)
#include <mach-o/dyld.h>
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
    bool hasStudyLibrary{false};

    /// @return where the id of a loaded file belongs; nullptr if it is the system's
    std::set<std::string>* PartOf(const std::filesystem::path& path, bool isProgram)
    {
        // As in libns3-core.so.37, libns3.43-core-default.so and libns3-dev-core-debug.dylib.
        static const std::regex used(
            R"(libns3(?:[.\d]+|-dev)?-(antenna|aodv|bridge|core|dsdv|dsr|energy|eqpo|eqpo-study|internet|)"
            R"(mesh|mobility|network|olsr|propagation|spectrum|stats|traffic-control|wifi))"
            R"((?:-debug|-default|-release|-optimized|-relwithdebinfo|-minsizerel)?\..*)");
        const std::string name = path.filename().string();
        if (std::smatch match; std::regex_match(name, match, used))
        {
            hasStudyLibrary |= match[1] == "eqpo-study";
            return &libraries;
        }
        const auto isIn = [&](const char* folder) {
            return boost::starts_with(path.string(), folder);
        };
        const bool isSystems =
            !path.has_parent_path() || isIn("/lib") || isIn("/usr/lib") || isIn("/System/");
        return isProgram || !isSystems || boost::starts_with(name, "libns3") ? &program : nullptr;
    }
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

void
Survey(Loaded& loaded)
{
    const auto note = [](dl_phdr_info* object, std::size_t /* size */, void* data) {
        if (auto* part =
                static_cast<Loaded*>(data)->PartOf(object->dlpi_name, *object->dlpi_name == 0))
        {
            part->insert(IdOf(*object));
        }
        return 0;
    };
    dl_iterate_phdr(note, &loaded);
}
#elif defined(__APPLE__)
/// Takes each image's UUID, which the linker derives from its content.
void
Survey(Loaded& loaded)
{
    for (uint32_t image = 0; image < _dyld_image_count(); ++image)
    {
        auto* part = loaded.PartOf(_dyld_get_image_name(image), image == 0);
        const auto* header = reinterpret_cast<const mach_header_64*>(_dyld_get_image_header(image));
        const auto* next = reinterpret_cast<const char*>(header + 1);
        for (uint32_t i = 0; part != nullptr && i < header->ncmds; ++i)
        {
            const auto* command = reinterpret_cast<const load_command*>(next);
            if (command->cmd == LC_UUID)
            {
                part->insert(Fingerprint({next, command->cmdsize}));
            }
            next += command->cmdsize;
        }
    }
}
#else
/// Other systems cannot tell one build from another.
void
Survey(Loaded& /* loaded */)
{
}
#endif

} // namespace

const BuildIds&
ThisBuild()
{
    static const BuildIds ids = [] {
        Loaded loaded;
        Survey(loaded);
        const auto of = [](const std::set<std::string>& parts) {
            return Fingerprint(Join({parts.begin(), parts.end()}, " "));
        };
        return BuildIds{of(loaded.libraries), of(loaded.program), loaded.hasStudyLibrary};
    }();
    return ids;
}

} // namespace ns3::eqpo
