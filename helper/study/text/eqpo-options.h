// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_OPTIONS_H
#define EQPO_OPTIONS_H

#include <cstdint>
#include <map>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

namespace ns3::eqpo
{

/// An error that the user can correct. Its message is all that a program prints.
using UserError = std::runtime_error;

/// A program's options and the ns-3 attributes that it was given, read strictly.
class Values
{
  public:
    /// Gives an option the value that it has unless the user sets one.
    void Declare(const std::string& name, const std::string& value);
    /// Lets an option take a number with any unit of a kind. Its text is then the number in @p
    /// unit.
    void DeclareUnit(const std::string& name, const std::string& unit);
    /// Sets an option or an attribute.
    /// @throws UserError if there is no such thing, or an attribute cannot have the value
    void Set(const std::string& name, const std::string& value);

    /// @return whether the user has set the option
    bool IsSet(const std::string& name) const;
    /// @return whether the user has set it to a number without a unit
    bool IsBare(const std::string& name) const;
    /// @return the option's text
    const std::string& Text(const std::string& name) const;
    /// @throws UserError unless the option is a number within these bounds
    double Number(const std::string& name, double least, double most) const;
    /// @throws UserError unless the option is a whole number within these bounds
    uint64_t Whole(const std::string& name, uint64_t least, uint64_t most) const;
    /// @throws UserError unless the option is one of @p choices
    const std::string& Choice(const std::string& name,
                              const std::vector<std::string>& choices) const;
    /// @throws UserError unless the option is yes or no, true or false, 1 or 0
    bool Flag(const std::string& name) const;
    /// @return different choices, separated by commas
    std::vector<std::string> Choices(const std::string& name,
                                     const std::vector<std::string>& choices) const;
    /// @return different whole numbers, from a list such as 5-7,9
    std::vector<uint64_t> Wholes(const std::string& name, uint64_t least, uint64_t most) const;
    /// @throws UserError if the user has set one of @p names, which @p other leaves no meaning
    void RefuseWith(const std::vector<std::string>& names, const std::string& other) const;
    /// @return an error about an option's value
    UserError Error(const std::string& name, const std::string& cause) const;

    /// @return all options and attributes, by name
    const std::map<std::string, std::string>& All() const
    {
        return m_values;
    }

    /// @return the attributes, by their full names
    std::map<std::string, std::string> Attributes() const;

  private:
    std::map<std::string, std::string> m_values; ///< by name
    std::set<std::string> m_set;                 ///< by the user
    std::set<std::string> m_bare;                ///< of those, the numbers without a unit
    std::map<std::string, std::string> m_units;  ///< by name
};

/// An option of a program.
struct Option
{
    std::string name;  ///< without dashes
    std::string value; ///< the default
    std::string help;  ///< for --help
    /// Whether it may name an input file, whose content then is part of the study.
    bool file{false};
    /// Of a bare number, such as s, ms, m, m/s, B, dB or dBm. The user may write another of its
    /// kind.
    std::string unit{};
};

} // namespace ns3::eqpo

#endif // EQPO_OPTIONS_H
