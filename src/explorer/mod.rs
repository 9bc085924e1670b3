//! `webstab explore`: one page on the loopback address. The page keeps the state and computes nothing; each request
//! carries all that its answer depends on.

mod answers;
mod downloads;
mod files;
mod http;
mod lines;
mod study;
mod tickets;
mod view;

use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;

use crate::error::{Error, Result, invalid};
use crate::study::flags::catalogue;
use crate::study::opened::{Opened, Start};
use crate::study::reading::read_exactly;
use http::{Refusal, Reply, Request};
use tickets::Latest;
use view::View;

macro_rules! page_files {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("page/", $name)))),*] };
}

const PAGE: [(&str, &str); 18] = page_files![
    "page.html",
    "page.css",
    "page.js",
    "api.js",
    "change.js",
    "dom.js",
    "downloads.js",
    "drawing.js",
    "edits.js",
    "matrix.js",
    "opening.js",
    "plane.js",
    "point.js",
    "profile.js",
    "reading.js",
    "species.js",
    "state.js",
    "storage.js"
];

struct Explorer {
    start: Start,
    latest: Latest,
}

/// Serves until the process ends. Port 0 is any free one. `announce` gets the address.
///
/// With a token, every path must start with a secret. A cookie would also go to other users' servers on this machine.
pub(crate) fn serve(start: Start, port: u16, with_token: bool, announce: &dyn Fn(&str) -> Result<()>) -> Result<()> {
    view::check_size(&start.opened.web)?;
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .map_err(|error| invalid!("cannot listen on port {port}: {error}; leave out --port to get a free one"))?;
    let port = listener.local_addr().map_err(|error| Error::System(error.to_string()))?.port();
    let prefix = if with_token { format!("/{}", secret()?) } else { String::new() };
    announce(&format!("http://127.0.0.1:{port}{prefix}/"))?;
    let explorer = Explorer { start, latest: Latest::default() };
    http::serve(listener, http::Gate { port, prefix }, Arc::new(move |request| explorer.answer(request)))
}

fn secret() -> Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|error| Error::System(format!("cannot make a token: {error}")))?;
    Ok(bytes.iter().map(|byte| format!("{byte:02x}")).collect())
}

fn page_file(path: &str) -> Option<Reply> {
    let wanted = if path == "/" { "page.html" } else { path.strip_prefix('/')? };
    let &(name, text) = PAGE.iter().find(|&&(name, _)| name == wanted)?;
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        _ => "text/javascript; charset=utf-8",
    };
    Some(Reply { kind, body: text.into() })
}

impl Explorer {
    fn answer(&self, request: &Request) -> std::result::Result<Reply, Refusal> {
        let missing = || Refusal(404, "there is nothing at this address".into());
        let Some(route) = request.path.strip_prefix("/api/") else {
            return page_file(&request.path).filter(|_| !request.is_post).ok_or_else(missing);
        };
        let opened = |opened: Opened| view::check_size(&opened.web).and_then(|()| Reply::json(&opened));
        let view = || request.json::<View>();
        Ok(match (request.is_post, route) {
            (false, "start") => Reply::json(&self.start),
            (false, "options") => Reply::json(&catalogue::all()),
            (true, "generate") => opened(Opened::of_generator(&request.json::<String>()?)?),
            (true, "read") => {
                let (name, options): (String, _) = request.upload()?;
                opened(Opened::of_contents(&name, &request.body, &read_exactly(&options)?)?)
            }
            (true, "read-files") => opened(files::open(request.upload()?, &request.body)?),
            (true, "read-again") => opened(self.start.read_again(read_exactly(&request.json()?)?)?),
            (true, "layout") => Reply::json(&answers::layout(&request.json()?)?),
            (true, "view") => Reply::json(&answers::view(&view()?, &self.latest)?),
            (true, "commands") => Reply::json(&lines::of(&view()?)?),
            (true, "volume") => Reply::json(&answers::volume(&view()?, &self.latest)?),
            (true, "finding") => Reply::json(&answers::finding(&view()?, &self.latest)?),
            (true, "enrich") => Reply::json(&answers::enrichment(&view()?, &self.latest)?),
            (true, "impact") => Reply::json(&answers::impact(&view()?, &self.latest)?),
            (true, route) if route.starts_with("download/") => downloads::file(&view()?, &route["download/".len()..]),
            _ => return Err(missing()),
        }?)
    }
}
