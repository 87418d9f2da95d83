// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-chart.h"
#include "helper/study/program/eqpo-files.h"
#include "helper/study/program/eqpo-process.h"
#include "helper/study/text/eqpo-text.h"

#include <algorithm>
#include <unistd.h>

namespace ns3::eqpo
{

namespace
{

/// @return the command for a format. Each has the figure's true size, and letters of 8 points.
std::optional<std::string>
TerminalFor(const Figure& figure, const std::string& extension)
{
    const auto size = [&](double perInch) {
        const double width = perInch * (figure.wide ? 7.16 : 3.5);
        const auto text = [&](double length) {
            return FormatNumber(perInch > 1 ? std::round(length) : length, 4);
        };
        return " noenhanced size " + text(width) + "," + text(width / figure.aspect);
    };
    if (extension == ".svg")
    {
        // An inch of SVG has 96 pixels.
        return "set terminal svg background 'white' font 'Helvetica,10.67'" + size(96);
    }
    if (extension == ".pdf")
    {
        return "set terminal pdfcairo font 'Helvetica,12' linewidth 1.4 pointscale 0.85" + size(1);
    }
    if (extension == ".png")
    {
        return "set terminal pngcairo font 'Helvetica,16' linewidth 2 pointscale 2.5" + size(192);
    }
    return std::nullopt;
}

/// gnuplot takes a file name that starts with | or < for a command, so it gets only names made
/// here.
std::string
DraftName()
{
    return ".figure-" + std::to_string(getpid());
}

bool
RunGnuplot(const std::string& commands, const std::filesystem::path& folder)
{
    if (!IsInstalled("gnuplot"))
    {
        throw UserError("figures need gnuplot, which is not installed (Debian: gnuplot-nox)");
    }
    const std::string script = DraftName() + ".gp";
    WriteFile(folder / script, commands);
    const bool drawn = Run({{"gnuplot", "--default-settings", script}, folder, {}});
    std::filesystem::remove(folder / script);
    return drawn;
}

} // namespace

void
Render(const Figure& figure, const std::filesystem::path& file)
{
    const auto terminal = TerminalFor(figure, file.extension().string());
    if (!terminal)
    {
        throw UserError(file.string() + ": a picture's name must end in .svg, .pdf or .png");
    }
    const std::filesystem::path folder = std::filesystem::absolute(file).parent_path();
    if (!RunGnuplot("set encoding utf8\n" + *terminal + "\nset output '" + DraftName() + "'\n" +
                        figure.script,
                    folder))
    {
        std::filesystem::remove(folder / DraftName());
        throw UserError("gnuplot could not draw " + file.string());
    }
    std::filesystem::rename(folder / DraftName(), file);
}

void
WriteFigures(const std::vector<Figure>& figures, const std::filesystem::path& folder)
{
    // One process draws all, since most of its time goes into starting and finding the fonts.
    std::string commands;
    for (const Figure& figure : figures)
    {
        const std::string stem = "./" + figure.name;
        WriteFile(folder / (stem + ".gp"),
                  "# gnuplot FILE draws the PDF, and gnuplot -e svg=1 FILE the SVG.\n"
                  "set encoding utf8\nif (exists('svg')) {\n  " +
                      *TerminalFor(figure, ".svg") + "\n  set output " +
                      GnuplotString(stem + ".svg") + "\n} else {\n  " +
                      *TerminalFor(figure, ".pdf") + "\n  set output " +
                      GnuplotString(stem + ".pdf") + "\n}\n" + figure.script + "unset output\n");
        if (!figure.data.header.empty())
        {
            WriteFile(folder / (stem + ".csv"), figure.data.Csv());
        }
        for (const char* start : {"reset session\nload ", "reset session\nsvg = 1\nload "})
        {
            commands += start + GnuplotString(stem + ".gp") + '\n';
        }
    }
    // gnuplot succeeds even where it cannot write.
    const auto isWhole = [&](const Figure& figure) {
        return ReadFile(folder / (figure.name + ".svg")).rfind("</svg>") != std::string::npos &&
               ReadFile(folder / (figure.name + ".pdf")).rfind("%%EOF") != std::string::npos;
    };
    if (!figures.empty() &&
        !(RunGnuplot(commands, folder) && std::all_of(figures.begin(), figures.end(), isWhole)))
    {
        throw UserError("gnuplot could not draw the figures in " + folder.string());
    }
}

} // namespace ns3::eqpo
