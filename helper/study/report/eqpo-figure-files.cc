// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-chart.h"
#include "helper/study/program/eqpo-files.h"
#include "helper/study/program/eqpo-process.h"

#include <algorithm>
#include <unistd.h>

namespace ns3::eqpo
{

namespace
{

/// @return the command for a format. Each has the figure's true size, and letters of 8 points.
std::string
TerminalFor(const Figure& figure, const std::filesystem::path& file)
{
    const double inches = figure.wide ? 7.16 : 3.5;
    const auto pixels = [&](double perInch) {
        return FormatNumber(std::round(perInch * inches)) + "," +
               FormatNumber(std::round(perInch * inches / figure.aspect));
    };
    const std::map<std::string, std::string> terminals{
        {".svg", "svg background 'white' font 'Helvetica,10.67' size " + pixels(96)},
        {".png", "pngcairo font 'Helvetica,16' linewidth 2 pointscale 2.5 size " + pixels(192)},
        {".pdf",
         "pdfcairo font 'Helvetica,12' linewidth 1.4 pointscale 0.85 size " + FormatNumber(inches) +
             "," + FormatNumber(inches / figure.aspect, 4)}};
    if (terminals.count(file.extension()) == 0)
    {
        throw UserError(file.string() + ": a picture's name must end in .svg, .pdf or .png");
    }
    return "set terminal " + terminals.at(file.extension()) + " noenhanced\n";
}

/// gnuplot takes a file name that starts with | or < for a command, so it gets only this one.
const std::string DRAFT = ".figure-" + std::to_string(getpid());

bool
RunGnuplot(const std::string& commands, const std::filesystem::path& folder)
{
    if (!IsInstalled("gnuplot"))
    {
        throw UserError("figures need gnuplot, which is not installed (Debian: gnuplot-nox)");
    }
    const std::string script = DRAFT + ".gp";
    WriteFile(folder / script, commands);
    const bool drawn = Run({{"gnuplot", "--default-settings", script}, folder, {}});
    std::filesystem::remove(folder / script);
    return drawn;
}

} // namespace

void
Render(const Figure& figure, const std::filesystem::path& file)
{
    const std::string start = "set encoding utf8\n" + TerminalFor(figure, file);
    const std::filesystem::path folder = std::filesystem::absolute(file).parent_path();
    if (!RunGnuplot(start + "set output '" + DRAFT + "'\n" + figure.script, folder))
    {
        std::filesystem::remove(folder / DRAFT);
        throw UserError("gnuplot could not draw " + file.string());
    }
    std::filesystem::rename(folder / DRAFT, file);
}

void
WriteFigures(const std::vector<Figure>& figures, const std::filesystem::path& folder)
{
    // One process draws all, since most of its time goes into starting and finding the fonts.
    std::string commands;
    for (const Figure& figure : figures)
    {
        const std::string stem = "./" + figure.name;
        const auto output = [&](const std::string& file) {
            return " {\n  " + TerminalFor(figure, file) + "  set output " + GnuplotString(file) +
                   "\n}";
        };
        WriteFile(folder / (stem + ".gp"),
                  "# gnuplot FILE draws the PDF, and gnuplot -e svg=1 FILE the SVG.\n"
                  "set encoding utf8\nif (exists('svg'))" +
                      output(stem + ".svg") + " else" + output(stem + ".pdf") + '\n' +
                      figure.script + "unset output\n");
        WriteFile(folder / (stem + ".csv"), figure.data.Csv());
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
