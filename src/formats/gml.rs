//! Graph Modelling Language: nested lists of `key value` pairs.

use super::decode::line_at;
use super::graph_items::{Item, Items, draft_of};
use super::{Draft, Format, ReadOptions};
use crate::error::{Result, invalid, require};
use crate::text::quoted;

const MAX_DEPTH: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Text(&'a str),
}

/// Takes the next token from `rest`.
fn next_token<'a>(rest: &mut &'a str) -> Result<Option<Token<'a>>> {
    *rest = rest.trim_start();
    while rest.starts_with('#') {
        *rest = rest.split_once('\n').map_or("", |(_, after)| after).trim_start();
    }
    let (token, after) = match rest.chars().next() {
        None => return Ok(None),
        Some('[') => (Token::Open, &rest[1..]),
        Some(']') => (Token::Close, &rest[1..]),
        Some('"') => {
            let (text, after) =
                rest[1..].split_once('"').ok_or_else(|| invalid!("a quote opens here and never closes"))?;
            (Token::Text(text), after)
        }
        Some(_) => {
            let (word, after) =
                rest.split_at(rest.find(|c: char| c.is_whitespace() || "[]\"".contains(c)).unwrap_or(rest.len()));
            (Token::Word(word), after)
        }
    };
    *rest = after;
    Ok(Some(token))
}

/// `graph [` stands first, or after a few pairs such as `Creator "igraph"`.
pub(super) fn recognises(mut text: &str) -> bool {
    let tokens: Vec<Token> = std::iter::from_fn(|| next_token(&mut text).ok()?).take(20).collect();
    tokens.chunks(2).any(|pair| matches!(pair, [Token::Word(key), Token::Open] if key.eq_ignore_ascii_case("graph")))
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Draft> {
    let mut rest = text;
    let graphs =
        parse(&mut rest).map_err(|error| error.at(format!("line {}", line_at(text, text.len() - rest.len()))))?;
    draft_of(&graphs, Format::Gml, options.network.as_deref())
}

fn parse(rest: &mut &str) -> Result<Vec<Items>> {
    let mut graphs: Vec<Items> = Vec::new();
    let mut graph = Items::default();
    let mut open_lists: Vec<(String, Item)> = Vec::new();
    while let Some(token) = next_token(rest)? {
        match token {
            Token::Close => {
                let (key, item) = open_lists.pop().ok_or_else(|| invalid!("this ] closes nothing"))?;
                match (open_lists.len(), key.as_str()) {
                    (0, "graph") => {
                        graph.name = item.get("name").or(item.get("label")).unwrap_or_default().to_owned();
                        graph.undirected = item.get("directed") != Some("1");
                        graphs.push(std::mem::take(&mut graph));
                    }
                    (1, "node") => graph.add_node(item)?,
                    (1, "edge") => graph.add_edge(item)?,
                    _ => {}
                }
            }
            Token::Word(key) => match next_token(rest)? {
                Some(Token::Open) => {
                    require!(open_lists.len() < MAX_DEPTH, "lists are nested more than {MAX_DEPTH} deep");
                    open_lists.push((key.to_lowercase(), Item::default()));
                }
                Some(Token::Word(value) | Token::Text(value)) => {
                    let unescaped = quick_xml::escape::unescape(value).unwrap_or(value.into());
                    open_lists.last_mut().into_iter().for_each(|(_, item)| item.set(key, &unescaped));
                }
                _ => return Err(invalid!("the key {} has no value; is the file cut short?", quoted(key))),
            },
            _ => return Err(invalid!("a key was expected here")),
        }
    }
    require!(open_lists.is_empty(), "the file ends before its lists close; is it cut short?");
    Ok(graphs)
}
