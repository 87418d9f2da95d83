// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_REGISTRY_H
#define EQPO_REGISTRY_H

#include "helper/study/text/eqpo-text.h"

#include <algorithm>
#include <boost/algorithm/string/classification.hpp>
#include <boost/algorithm/string/predicate.hpp>
#include <deque>

namespace ns3::eqpo
{

/// Protocols or scenarios by their names: the built-in ones, and then the user's.
template <typename Type>
class Registry
{
  public:
    /// @param registerBuiltIn calls Add() for each of those, before any is looked for
    Registry(const char* kind, void (*registerBuiltIn)())
        : m_kind(kind),
          m_registerBuiltIn(registerBuiltIn)
    {
    }

    /// A bad name is reported later, by Names(), where the program can print the message.
    void Add(Type type)
    {
        m_types.push_back(std::move(type));
    }

    /// @return the names of all, or only of the user's
    /// @throws UserError if a name is malformed or taken, or a type cannot be installed
    std::vector<std::string> Names(bool ownOnly = false)
    {
        Fill();
        std::vector<std::string> names;
        for (const Type& type : m_types)
        {
            const std::string start = "the " + m_kind + " " + Cite(type.name);
            if (type.name.empty() || std::isalnum(static_cast<unsigned char>(type.name[0])) == 0 ||
                !boost::all(type.name, boost::is_alnum() || boost::is_any_of("-_.:+")))
            {
                throw UserError(
                    start +
                    " needs a name of letters and digits, with any of - _ . : + among them");
            }
            if (Contains(names, type.name))
            {
                throw UserError(start + " is registered twice; give yours another name");
            }
            if (!type.install)
            {
                throw UserError(start + " has no function that installs it");
            }
            names.push_back(type.name);
        }
        names.erase(names.begin(), names.begin() + (ownOnly ? m_builtIn : 0));
        return names;
    }

    /// @throws UserError if there is none of this name
    const Type& Find(const std::string& name)
    {
        Fill();
        const auto found = std::find_if(m_types.begin(), m_types.end(), [&](const Type& type) {
            return type.name == name;
        });
        if (found == m_types.end())
        {
            throw UserError("there is no " + m_kind + " " + Cite(name));
        }
        return *found;
    }

  private:
    void Fill()
    {
        if (const auto registerBuiltIn = m_registerBuiltIn)
        {
            m_registerBuiltIn = nullptr;
            std::deque<Type> own;
            own.swap(m_types);
            registerBuiltIn();
            m_builtIn = static_cast<std::ptrdiff_t>(m_types.size());
            m_types.insert(m_types.end(), own.begin(), own.end());
        }
    }

    std::string m_kind;
    void (*m_registerBuiltIn)();
    std::deque<Type> m_types;
    std::ptrdiff_t m_builtIn{0};
};

} // namespace ns3::eqpo

#endif // EQPO_REGISTRY_H
