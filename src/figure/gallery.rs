//! One HTML page, which needs no network, with the figures of several studies and their published values.

use std::fmt::Write;

use quick_xml::escape::escape;

/// A row of the table: what, published, computed, the verdict, and whether that is a disagreement.
pub(crate) struct Comparison {
    pub cells: [String; 4],
    pub disagrees: bool,
    /// False for a value of an independent calculation.
    pub is_of_source: bool,
}

pub(crate) struct Exhibit {
    pub name: String,
    pub about: String,
    pub command: String,
    pub remarks: Vec<String>,
    pub comparisons: Vec<Comparison>,
    /// Paths from the page.
    pub figures: Vec<String>,
}

pub(crate) struct Section {
    pub title: &'static str,
    pub introduction: &'static str,
    pub source: &'static str,
    pub exhibits: Vec<Exhibit>,
}

pub(crate) const PAGE_TITLE: &str = "<title>webstab: the literature, reproduced</title>";
const STYLE: &str = "body{font:16px/1.45 system-ui,sans-serif;max-width:1180px;margin:2em auto;padding:0 1em;color:#1a1a1a}\
h2{margin:2em 0 .2em;border-top:1px solid #ccc;padding-top:1em}h3{margin:2em 0 .3em}summary{cursor:pointer;color:#555}code{background:#f0f0f0;padding:.15em .4em}\
table{border-collapse:collapse;margin:1em 0}td,th{border-bottom:1px solid #ddd;padding:.25em .8em;text-align:left;vertical-align:top}\
.differs{background:#fdeee0}nav a{display:inline-block;margin-right:1em}a{color:#0060a0}\
figure{display:inline-block;margin:.5em 1em .5em 0;max-width:100%;vertical-align:top}img{max-width:100%;max-height:560px}\
figcaption,.remark{font-size:.85em;color:#555}";

fn write_table<'a>(html: &mut String, rows: impl Iterator<Item = (String, &'a Comparison)>) {
    html.push_str("<table>\n<tr><th>quantity</th><th>published</th><th>computed, ± its sampling error</th><th>do they agree?</th></tr>\n");
    for (lead, Comparison { cells: [what, rest @ ..], disagrees, .. }) in rows {
        let cells: String = rest.iter().map(|cell| format!("<td>{}</td>", escape(cell))).collect();
        let class = if *disagrees { " class=\"differs\"" } else { "" };
        _ = writeln!(html, "<tr{class}><td>{lead}{}</td>{cells}</tr>", escape(what));
    }
    html.push_str("</table>\n");
}

fn write_exhibit(html: &mut String, Exhibit { name, about, command, remarks, comparisons, figures }: &Exhibit) {
    _ = writeln!(html, "<h3 id=\"{}\">{}</h3>\n<p><code>{}</code></p>", escape(name), escape(about), escape(command));
    for file in figures.iter().map(escape) {
        _ = writeln!(
            html,
            "<figure><a href=\"{file}\"><img src=\"{file}\" alt=\"{file}\" loading=\"lazy\"></a><figcaption>{file}</figcaption></figure>"
        );
    }
    let rows = |is_of_source: bool| {
        comparisons.iter().filter(move |row| row.is_of_source == is_of_source).map(|row| (String::new(), row))
    };
    if rows(true).count() > 0 {
        write_table(html, rows(true));
    }
    if rows(false).count() > 0 {
        let open = if rows(false).any(|(_, row)| row.disagrees) { " open" } else { "" };
        _ = writeln!(html, "<details{open}><summary>Against an independent calculation</summary>");
        write_table(html, rows(false));
        html.push_str("</details>\n");
    }
    remarks.iter().for_each(|remark| _ = writeln!(html, "<p class=\"remark\">{}</p>", escape(remark)));
}

/// `rule` says what counts as agreement, and `credit` whose work the numbers of the figures are from.
pub(crate) fn page(introduction: &str, sections: &[Section], rule: &str, credit: &str) -> String {
    let mut html = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
         {PAGE_TITLE}\n<style>{STYLE}</style>\n<h1>The literature, reproduced</h1>\n<p>{}</p>\n<nav>",
        escape(introduction)
    );
    for (number, section) in sections.iter().enumerate() {
        _ = writeln!(html, "<a href=\"#part-{number}\">{}</a>", escape(section.title));
    }
    html.push_str("<a href=\"#differences\">Where we differ</a></nav>\n");
    for (number, Section { title, introduction, source, exhibits }) in sections.iter().enumerate() {
        let [title, introduction, source] = [title, introduction, source].map(|text| escape(*text));
        _ = writeln!(
            html,
            "<h2 id=\"part-{number}\">{title}</h2>\n<p>{introduction}</p>\n<p class=\"remark\">{source}</p>"
        );
        exhibits.iter().for_each(|exhibit| write_exhibit(&mut html, exhibit));
    }
    _ = writeln!(html, "<h2 id=\"differences\">Where we differ</h2>\n<p>{}</p>", escape(rule));
    let differences = sections.iter().flat_map(|section| &section.exhibits).flat_map(|exhibit| {
        let rows = exhibit.comparisons.iter().filter(|row| row.is_of_source && row.disagrees);
        rows.map(|row| (format!("<a href=\"#{0}\">{0}</a>: ", escape(&exhibit.name)), row))
    });
    write_table(&mut html, differences);
    html + &format!("<p class=\"remark\">{}</p>\n</html>\n", escape(credit))
}
