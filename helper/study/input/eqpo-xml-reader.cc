// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-xml-reader.h"

#include <algorithm>
#include <exception>
#include <expat.h>

namespace ns3::eqpo
{

class XmlReader::Parser
{
  public:
    explicit Parser(XmlReader& reader)
        : m_reader(reader),
          // A byte-order mark overrules what the file declares.
          m_parser(XML_ParserCreate(reader.m_source.IsConverted() ? "UTF-8" : nullptr),
                   XML_ParserFree)
    {
    }

    void Run()
    {
        XML_Parser parser = m_parser.get();
        XML_SetUserData(parser, this);
        XML_SetElementHandler(parser,
                              Call<&Parser::OnStart, const char*, const char**>,
                              Call<&Parser::OnEnd, const char*>);
        XML_SetCharacterDataHandler(parser, Call<&Parser::OnText, const char*, int>);
        XML_SetCommentHandler(parser, Call<&Parser::OnComment, const char*>);
        XML_SetStartDoctypeDeclHandler(
            parser,
            Call<&Parser::OnDoctype, const char*, const char*, const char*, int>);
        std::string_view piece = m_reader.m_source.Take();
        // XML allows nothing before its declaration.
        const std::size_t blank = std::min(piece.find('<'), piece.size());
        m_firstLine = std::count(piece.begin(), piece.begin() + blank, '\n');
        piece.remove_prefix(blank);
        for (bool last = false; !last; piece = m_reader.m_source.Take())
        {
            last = piece.empty();
            m_sinceEvent += piece.size();
            const bool parsed =
                XML_Parse(parser, piece.data(), static_cast<int>(piece.size()), last ? 1 : 0) ==
                XML_STATUS_OK;
            if (m_error)
            {
                std::rethrow_exception(m_error);
            }
            NoteLine();
            if (!parsed)
            {
                throw Error(last ? "the XML ends too soon; is the file cut off?"
                                 : std::string("the XML is faulty: ") +
                                       XML_ErrorString(XML_GetErrorCode(parser)));
            }
            if (m_sinceEvent > MAX_TOKEN_BYTES)
            {
                throw Error("a tag or comment is longer than the limit of 4 MiB");
            }
        }
    }

  private:
    /// Expat holds a tag or a comment whole.
    static constexpr std::size_t MAX_TOKEN_BYTES = std::size_t{4} << 20;
    static constexpr int MAX_DEPTH = 16;

    /// No exception may pass through Expat.
    template <auto METHOD, typename... Arguments>
    static void Call(void* data, Arguments... arguments)
    {
        auto& self = *static_cast<Parser*>(data);
        try
        {
            self.m_sinceEvent = 0;
            if (!self.m_error)
            {
                (self.*METHOD)(arguments...);
            }
        }
        catch (...)
        {
            self.m_error = std::current_exception();
            XML_StopParser(self.m_parser.get(), XML_FALSE);
        }
    }

    UserError Error(const std::string& cause)
    {
        NoteLine();
        return m_reader.m_source.Error(cause);
    }

    void NoteLine()
    {
#if XML_MAJOR_VERSION * 100 + XML_MINOR_VERSION >= 209
        m_reader.m_source.line = m_firstLine + XML_GetCurrentLineNumber64(m_parser.get());
#else
        m_reader.m_source.line = m_firstLine + XML_GetCurrentLineNumber(m_parser.get());
#endif
    }

    void OnDoctype(const char* /* name */,
                   const char* /* system */,
                   const char* /* known */,
                   int /* subset */)
    {
        throw Error(m_reader.m_format +
                    " has no DOCTYPE, and none is read, since it could name other files");
    }

    void OnStart(const char* name, const char** attributes)
    {
        NoteLine();
        m_reader.m_source.Limit(++m_reader.m_depth, MAX_DEPTH, "levels of nesting");
        m_reader.OnStart(name, attributes);
    }

    void OnEnd(const char* name)
    {
        m_reader.OnEnd(name);
        --m_reader.m_depth;
    }

    void OnText(const char* text, int length)
    {
        m_reader.OnText({text, static_cast<std::size_t>(length)});
    }

    void OnComment(const char* text)
    {
        m_reader.OnComment(text);
    }

    XmlReader& m_reader;
    std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> m_parser;
    std::exception_ptr m_error;
    std::size_t m_firstLine{0};
    std::size_t m_sinceEvent{0};
};

XmlReader::XmlReader(TraceDraft& draft, std::string format)
    : m_draft(draft),
      m_source(draft.source),
      m_format(std::move(format))
{
}

void
XmlReader::Parse()
{
    Parser(*this).Run();
    std::vector<std::string> names;
    std::copy_if(m_ignored.begin(),
                 m_ignored.end(),
                 std::back_inserter(names),
                 [](const std::string& name) { return name[0] != '@'; });
    if (!names.empty())
    {
        m_source.Note("not used: " + Join(names, ", "));
    }
}

void
XmlReader::Ignore(std::string_view name)
{
    if (m_ignored.count(name) == 0)
    {
        m_source.Limit(name.size(), 1000, "bytes in a name");
        m_source.Limit(m_ignored.size() + 1, 200, "kinds of elements and attributes");
        m_ignored.emplace(name);
    }
}

} // namespace ns3::eqpo
