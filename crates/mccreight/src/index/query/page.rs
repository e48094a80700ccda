//! Overlaps as one self-contained web page.

use alloc::{format, string::String, string::ToString};
use std::io::{BufWriter, Write};
use std::path::Path;

use super::overlap::Overlap;
use crate::DocumentId;
use crate::index::Index;
use crate::index::destination::Destination;
use crate::index::error::{About, Result};
use crate::index::reading::Kind;

const HEAD: &str = include_str!("page.html");
/// As much of the head as tells a page that may be replaced.
const SIGNATURE_LEN: usize = 42;
/// The bytes that are shown around a passage. Of words and tokens, it is a fifth as many.
const CONTEXT_LEN: usize = 60;
/// Of a longer passage, only the two ends are shown.
const MAX_SHOWN_LEN: usize = 20_000;

impl Index {
    /// Saves a web page that shows the passages of `overlaps` side by side. They are of `queries`;
    /// for pairs, that is this index. The page has no script and loads nothing.
    ///
    /// A file at `path` that is no such page is [kept](crate::index::Notice::KeptAside).
    pub fn save_overlap_page(
        &self,
        queries: &Self,
        overlaps: &[Overlap],
        path: impl AsRef<Path>,
    ) -> Result {
        let (path, shared) =
            (path.as_ref(), || overlaps.iter().enumerate().filter(|(_, it)| it.covered > 0));
        let queries = Self { counts_characters: self.counts_characters, ..queries.clone() };
        let title = |overlap: &Overlap| -> Result<String> {
            let other = overlap.other.map(|other| self.label(other)).transpose()?;
            Ok(queries.label(overlap.document)?
                + &other.map_or_else(String::new, |it| format!(" in {it}")))
        };
        let destination =
            Destination::new(path, |old| old.starts_with(&HEAD.as_bytes()[..SIGNATURE_LEN]))?;
        destination.write(None, &self.monitor, |writer| {
            let mut writer = BufWriter::new(writer);
            let mut put = |html: String| writeln!(writer, "{html}").about(path.display());
            put(format!("{HEAD}<p>With shared passages: {} of {}.</p>", shared().count(), overlaps.len()))?;
            put("<table><tr><th>Document<th class=number>Length<th class=number>Covered<th class=number>Share".into())?;
            for (number, overlap @ Overlap { length, covered, .. }) in shared() {
                let (title, percent) = (title(overlap)?, (1000 * covered / length.max(&1)) as f64 / 10.0);
                put(format!(
                    "<tr><td><a href=#d{number}>{title}</a><td class=number>{length}<td class=number>{covered}\
                     <td class=number><meter max=100 value={percent}></meter> {percent:.1}%"
                ))?;
            }
            put("</table>".into())?;
            for (number, overlap) in shared() {
                put(format!("<h2 id=d{number}>{}</h2><table class=passages><tr><th>Passage<th>Source", title(overlap)?))?;
                for it in &overlap.passages {
                    let own = queries.cell(overlap.document, it.offset, it.length)?;
                    put(format!("<tr>{own}{}", self.cell(it.source_document, it.source_offset, it.source_length)?))?;
                }
                put("</table>".into())?;
            }
            writer.flush().about(path.display())
        })
    }

    fn label(&self, document: DocumentId) -> Result<String> {
        let name = self.name(document)?;
        Ok(if name.is_empty() {
            format!("document {document}")
        } else {
            format!("<bdi>{}</bdi>", escape(&name))
        })
    }

    fn cell(&self, document: DocumentId, offset: usize, len: usize) -> Result<String> {
        let (context, gap) =
            if self.kind() == Kind::Bytes { (CONTEXT_LEN, "") } else { (CONTEXT_LEN / 5, " ") };
        let whole = |range| self.whole_characters(document, range);
        let text = |range| {
            Ok::<_, crate::index::IndexError>(escape(
                &self.original(document, whole(range)?)?.to_text(),
            ))
        };
        let core::ops::Range { start, end } =
            whole(self.in_symbols(document, offset..offset.saturating_add(len))?)?;
        let passage = match end - start {
            ..=MAX_SHOWN_LEN => text(start..end)?,
            _ => format!(
                "{}</mark> […] <mark>{}",
                text(start..start + MAX_SHOWN_LEN / 2)?,
                text(end - MAX_SHOWN_LEN / 2..end)?
            ),
        };
        let (before, after) =
            (text(start.saturating_sub(context)..start)?, text(end..end.saturating_add(context))?);
        Ok(format!(
            "<td><small>{}, offset {offset}, length {len}</small>\
             <div class=text dir=auto>{before}{gap}<mark>{passage}</mark>{gap}{after}</div>",
            self.label(document)?
        ))
    }
}

/// Control codes and the overrides of direction are shown, not obeyed.
fn escape(text: &[u8]) -> String {
    let mut html = String::with_capacity(text.len());
    for character in String::from_utf8_lossy(text).chars() {
        match character {
            '&' => html.push_str("&amp;"),
            '<' => html.push_str("&lt;"),
            '>' => html.push_str("&gt;"),
            '"' => html.push_str("&quot;"),
            '\t' | '\n' | '\r' => html.push(character),
            _ if crate::escape::is_unfit_for_markup(character) => {
                html.push_str(&character.escape_unicode().to_string());
            }
            _ => html.push(character),
        }
    }
    html
}
