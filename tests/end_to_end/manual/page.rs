//! A page of the manual, taken apart.

use std::path::{Path, PathBuf};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use crate::sandbox::repository;

#[derive(Default)]
pub(super) struct Page {
    /// From the root of the repository.
    pub(super) path: PathBuf,
    pub(super) blocks: Vec<Block>,
    pub(super) spans: Vec<Span>,
    pub(super) headings: Vec<String>,
    /// Those of images too.
    pub(super) links: Vec<String>,
}

pub(super) struct Block {
    pub(super) line: usize,
    /// The HTML comment just above it.
    pub(super) mark: Option<String>,
    pub(super) language: String,
    pub(super) text: String,
}

/// Code within a sentence or a table.
pub(super) struct Span {
    pub(super) heading: String,
    pub(super) text: String,
}

impl Page {
    pub(super) fn all() -> Vec<Page> {
        let docs = std::fs::read_dir(repository().join("docs")).unwrap();
        let docs = docs.map(|entry| Path::new("docs").join(entry.unwrap().file_name()));
        let docs = docs.filter(|path| path.extension().is_some_and(|it| it == "md"));
        docs.chain(["README.md".into()]).map(Page::read).collect()
    }

    pub(super) fn read(path: impl AsRef<Path>) -> Page {
        Page { path: path.as_ref().to_owned(), ..Page::parse(&read(path)) }
    }

    pub(super) fn parse(markdown: &str) -> Page {
        let mut page = Page::default();
        let mut mark = None;
        let mut events = Parser::new_ext(markdown, Options::ENABLE_TABLES).into_offset_iter();
        while let Some((event, range)) = events.next() {
            let mut text_until = |end| {
                let inside = events.by_ref().map(|it| it.0).take_while(|it| *it != Event::End(end));
                String::from_iter(inside.filter_map(|event| match event {
                    Event::Text(it) | Event::Code(it) | Event::Html(it) => Some(it.into_string()),
                    _ => None,
                }))
            };
            let above = mark.take();
            match event {
                Event::Start(Tag::HtmlBlock) => mark = comment(&text_until(TagEnd::HtmlBlock)),
                Event::Start(Tag::CodeBlock(kind)) => page.blocks.push(Block {
                    line: markdown[..range.start].matches('\n').count() + 1,
                    mark: above,
                    language: match kind {
                        CodeBlockKind::Fenced(language) => language.into_string(),
                        CodeBlockKind::Indented => String::new(),
                    },
                    text: text_until(TagEnd::CodeBlock),
                }),
                Event::Start(Tag::Heading { level, .. }) => {
                    page.headings.push(text_until(TagEnd::Heading(level)));
                }
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(dest_url.into_string());
                }
                Event::Code(text) => page.spans.push(Span {
                    heading: page.headings.last().cloned().unwrap_or_default(),
                    text: text.into_string(),
                }),
                _ => {}
            }
        }
        page
    }
}

fn comment(html: &str) -> Option<String> {
    Some(html.trim().strip_prefix("<!--")?.strip_suffix("-->")?.trim().to_owned())
}

/// The text of a file of the repository.
pub(super) fn read(path: impl AsRef<Path>) -> String {
    let path = repository().join(path);
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The files of a folder of the repository, each with its name.
pub(super) fn files_in(folder: &str) -> Vec<(String, String)> {
    let entries = std::fs::read_dir(repository().join(folder)).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.map(|name| (name.clone(), read(Path::new(folder).join(name)))).collect()
}
