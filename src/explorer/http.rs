//! The HTTP side: who may ask, and how much.

use std::convert::Infallible;
use std::net::TcpListener;
use std::sync::Arc;
use std::time::Duration;

use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::{self, HeaderValue};
use hyper::server::conn::http1;
use hyper::{Method, Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result, invalid};
use crate::json;
use crate::study::flags::wording::Advice;

const MAX_BODY: usize = 16 << 20;
const MAX_AT_ONCE: usize = 16;
/// How long a client may take to send its request.
const PATIENCE: Duration = Duration::from_secs(30);
/// Nothing but the page's own files may load or run, and no other page may frame it.
const POLICY: &str = "default-src 'self'; img-src 'self' blob: data:; frame-ancestors 'none'";

pub(super) struct Request {
    pub is_post: bool,
    pub path: String,
    /// The header `X-Upload`: an upload's names and reading options, as JSON in ASCII.
    upload: String,
    pub body: Bytes,
}

impl Request {
    pub fn json<T: DeserializeOwned>(&self) -> Result<T> {
        json::typed(&json::parse(std::str::from_utf8(&self.body).map_err(|_| invalid!("the request is not UTF-8"))?)?)
    }

    pub fn upload<T: DeserializeOwned>(&self) -> Result<T> {
        json::typed(&json::parse(&self.upload)?)
    }
}

pub(super) struct Reply {
    pub kind: &'static str,
    pub body: Vec<u8>,
}

impl Reply {
    pub fn json(value: &impl Serialize) -> Result<Self> {
        Ok(Self::of(&json::to_value(value)?))
    }

    fn of(value: &serde_json::Value) -> Self {
        Self { kind: "application/json", body: value.to_string().into() }
    }
}

/// A status and a message.
pub(super) struct Refusal(pub u16, pub String);

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Input(_) => 400,
            Error::Cancelled => 409,
            _ => 500,
        };
        Self(status, error.to_string())
    }
}

/// Where requests must be addressed to.
pub(super) struct Gate {
    pub port: u16,
    /// What every path must start with: a slash and the token, or nothing.
    pub prefix: String,
}

impl Gate {
    /// The path after the prefix. The comparison takes as long for a near miss as for a far one.
    fn behind<'a>(&self, path: &'a str) -> Option<&'a str> {
        let (start, rest) = path.split_at_checked(self.prefix.len())?;
        let difference = start.bytes().zip(self.prefix.bytes()).fold(0, |sum, (own, wanted)| sum | (own ^ wanted));
        (difference == 0 && rest.starts_with('/')).then_some(rest)
    }
}

type Handler = Arc<dyn Fn(&Request) -> std::result::Result<Reply, Refusal> + Send + Sync>;

pub(super) fn serve(listener: TcpListener, gate: Gate, handler: Handler) -> Result<()> {
    let failed = |error: std::io::Error| Error::System(format!("cannot serve: {error}"));
    let gate = Arc::new(gate);
    listener.set_nonblocking(true).map_err(failed)?;
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    runtime.enable_all().max_blocking_threads(MAX_AT_ONCE).build().map_err(failed)?.block_on(async {
        let listener = tokio::net::TcpListener::from_std(listener).map_err(failed)?;
        loop {
            // Accepting fails while the process is out of file handles, which passes.
            let Ok((stream, _)) = listener.accept().await else {
                tokio::time::sleep(Duration::from_millis(50)).await;
                continue;
            };
            _ = stream.set_nodelay(true);
            let handler = handler.clone();
            let gate = gate.clone();
            let service = hyper::service::service_fn(move |incoming| {
                let handler = handler.clone();
                let gate = gate.clone();
                async move { Ok::<_, Infallible>(response(answer(incoming, &gate, handler).await)) }
            });
            let mut http = http1::Builder::new();
            http.timer(TokioTimer::new()).header_read_timeout(PATIENCE);
            tokio::spawn(http.serve_connection(TokioIo::new(stream), service));
        }
    })
}

async fn answer(
    incoming: hyper::Request<Incoming>,
    gate: &Gate,
    handler: Handler,
) -> std::result::Result<Reply, Refusal> {
    let request = admit(incoming, gate).await?;
    // On a thread of its own, so that a slow request holds up no other.
    let outcome = tokio::task::spawn_blocking(move || handler(&request)).await;
    outcome.map_err(|error| Refusal(500, error.to_string()))?
}

/// Another site's page can reach a loopback port, and can make its own name point there; both show in the headers.
async fn admit(incoming: hyper::Request<Incoming>, gate: &Gate) -> std::result::Result<Request, Refusal> {
    let port = gate.port;
    let (head, body) = incoming.into_parts();
    let values = |name: &str| head.headers.get_all(name).into_iter().map(|value| value.to_str().unwrap_or_default());
    let is_ours = |host: &str| {
        ["127.0.0.1", "localhost"].iter().any(|name| host == format!("{name}:{port}") || (port == 80 && host == *name))
    };
    if values("host").next().is_none()
        || !values("host").all(is_ours)
        || !values("origin").all(|origin| origin.strip_prefix("http://").is_some_and(is_ours))
    {
        return Err(Refusal(403, "only the explorer's own page may ask".into()));
    }
    let Some(path) = gate.behind(head.uri.path()) else {
        return Err(Refusal(403, "this explorer needs its token: open the whole address that it printed".into()));
    };
    if ![Method::GET, Method::POST, Method::HEAD].contains(&head.method) {
        return Err(Refusal(405, "only GET and POST are served".into()));
    }
    let too_large = || Refusal(413, format!("the request is larger than the limit of {} MB", MAX_BODY >> 20));
    if body.size_hint().lower() > MAX_BODY as u64 {
        return Err(too_large());
    }
    let body = match tokio::time::timeout(PATIENCE, Limited::new(body, MAX_BODY).collect()).await {
        Ok(Ok(body)) => body.to_bytes(),
        Ok(Err(error)) if error.is::<LengthLimitError>() => return Err(too_large()),
        Ok(Err(error)) => return Err(Refusal(400, format!("the request broke off: {error}"))),
        Err(_) => return Err(Refusal(408, "the request took too long to arrive".into())),
    };
    let upload = values("x-upload").collect();
    Ok(Request { is_post: head.method == Method::POST, path: path.into(), upload, body })
}

fn response(outcome: std::result::Result<Reply, Refusal>) -> Response<Full<Bytes>> {
    let (status, reply) = outcome.map_or_else(
        |Refusal(status, error)| {
            (status, Reply::of(&serde_json::json!({"error": error, "advice": Advice::of_text(&error)})))
        },
        |reply| (200, reply),
    );
    let mut response = Response::new(Full::from(reply.body));
    *response.status_mut() = StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    let headers = [
        (header::CONTENT_TYPE, reply.kind),
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    response.headers_mut().extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}
