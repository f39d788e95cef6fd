//! Loads YAML within limits, since its aliases can double a document and its loader recurses.

use rustc_hash::FxHashMap;
use yaml_rust2::parser::Parser;
use yaml_rust2::{Event, Yaml, YamlLoader};

const MAX_NESTING: usize = 64;
/// In nodes and bytes of text, with each alias counted as what it stands for.
const MAX_SIZE: usize = 1_000_000;

/// The first document, or why it cannot be read.
pub(super) fn load(text: &str) -> Result<Yaml, String> {
    check_limits(text)?;
    let documents = YamlLoader::load_from_str(text).map_err(|error| error.to_string())?;
    Ok(documents.into_iter().next().unwrap_or(Yaml::Null))
}

#[derive(Clone, Copy, Default)]
struct Extent {
    size: usize,
    height: usize,
}

fn check_limits(text: &str) -> Result<(), String> {
    let mut parser = Parser::new_from_str(text);
    let mut anchored = FxHashMap::<usize, Extent>::default();
    let (mut open, mut total) = (Vec::<(usize, Extent)>::new(), 0);
    while total <= MAX_SIZE {
        let (event, _) = parser.next_token().map_err(|error| error.to_string())?;
        let (anchor, node) = match event {
            Event::StreamEnd => return Ok(()),
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                open.push((anchor, Extent { size: 1, height: 1 }));
                total += 1;
                check_nesting(open.len())?;
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => open.pop().unwrap_or_default(),
            Event::Scalar(text, _, anchor, _) => {
                total += 1 + text.len();
                (anchor, Extent { size: 1 + text.len(), height: 0 })
            }
            Event::Alias(anchor) => {
                let node = anchored.get(&anchor).copied().unwrap_or_default();
                total += node.size;
                check_nesting(open.len() + node.height)?;
                (anchor, node)
            }
            _ => continue,
        };
        anchored.insert(anchor, node);
        if let Some((_, parent)) = open.last_mut() {
            parent.size += node.size;
            parent.height = parent.height.max(1 + node.height);
        }
    }
    Err(format!("with its aliases written out, it is larger than {} MB", MAX_SIZE / 1_000_000))
}

fn check_nesting(depth: usize) -> Result<(), String> {
    if depth > MAX_NESTING { Err(format!("it nests more than {MAX_NESTING} deep")) } else { Ok(()) }
}
