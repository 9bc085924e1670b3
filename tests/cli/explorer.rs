use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::support::*;

struct Server {
    process: Child,
    host: String,
    /// The path of the address that it printed.
    path: String,
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

impl Server {
    fn start(sandbox: &Sandbox) -> Self {
        Self::with(sandbox, "ul:30,5,17")
    }

    fn with(sandbox: &Sandbox, arguments: &str) -> Self {
        let mut process = sandbox.command(&format!("explore {arguments}")).stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(process.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
        let address = lines.find_map(|line| Some(line.split_once("http://")?.1.split(' ').next()?.to_owned())).unwrap();
        let (host, path) = address.split_at(address.find('/').unwrap());
        Self { process, host: host.into(), path: path.into() }
    }

    /// Drops files of the sandbox together.
    fn drop_files(&self, sandbox: &Sandbox, names: &[&str], read: Value) -> (u16, String) {
        let contents: Vec<String> = names.iter().map(|name| sandbox.read(name)).collect();
        let files: Vec<Value> = names.iter().zip(&contents).map(|(name, text)| json!([name, text.len()])).collect();
        let header = format!("X-Upload: {}\r\n", json!({"files": files, "read": read}));
        self.ask("POST /api/read-files", &header, &contents.concat())
    }

    /// The status and the body.
    fn raw(&self, request: &str) -> (u16, String) {
        let (mut stream, mut reply) = (TcpStream::connect(&self.host).unwrap(), String::new());
        stream.write_all(request.as_bytes()).unwrap();
        stream.read_to_string(&mut reply).unwrap();
        (reply[9..12].parse().unwrap(), reply.split_once("\r\n\r\n").unwrap().1.into())
    }

    fn ask(&self, line: &str, headers: &str, body: &str) -> (u16, String) {
        let (host, length) = (&self.host, body.len());
        self.raw(&format!(
            "{line} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\nContent-Length: {length}\r\n{headers}\r\n{body}"
        ))
    }

    #[track_caller]
    fn post(&self, path: &str, body: &Value) -> Value {
        let (status, reply) = self.ask(&format!("POST /api/{path}"), "", &body.to_string());
        assert_eq!(status, 200, "{reply}");
        serde_json::from_str(&reply).unwrap()
    }

    fn scene(&self, generator: &str) -> Value {
        json!({"name": generator, "web": self.post("generate", &generator.into())["web"], "values": {"M": 1.5}})
    }
}

fn view(scene: Value, number: u64) -> Value {
    json!({"ticket": [1, number], "scene": scene, "overlay": false, "point": [0.2, 1.2]})
}

#[test]
fn the_downloaded_study_gives_what_the_page_shows() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox);
    let mut view = view(server.scene("ul:30,5,18"), 1);
    (view["baseline"], view["path"]) = (server.scene("ul:30,5,17"), json!([[0, 2], [1, 0]]));
    let shown = server.post("view", &view);
    sandbox.write("study.json", server.post("download/study.json", &view).to_string());
    let parts = &sandbox.json("run study.json")["parts"];
    assert!(number(&shown["profile"]["P"]) > 0.1);
    assert_eq!(shown["profile"]["P"], parts["profile"]["proportion_stable"]);
    assert_eq!(shown["profile"]["gained"], parts["compare"]["gained"]);
    assert_eq!(shown["path"]["crossings"][0]["t"], parts["path"]["crossings"][0]["t"]);
}

#[test]
fn a_large_web_sharpens_to_the_full_grid_and_says_what_is_inferred() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox);
    let mut view = view(server.scene("ul:100,45,60"), 1);
    view["scene"]["values"]["mortality_share"] = json!(0.3);
    assert_eq!(server.post("view", &view)["coarse"], true);
    view["fine"] = json!(true);
    let shown = &server.post("view", &view)["profile"];
    assert!(shown["points"] == 20_000 && text(&shown["inference"]).contains("the rest inferred"));
    let repeated =
        sandbox.write("study.json", server.post("download/study.json", &view).to_string()).json("run study.json");
    assert_eq!([&shown["P"], &shown["tested"]], [&repeated["proportion_stable"], &repeated["tested"]]);
}

#[test]
fn an_upload_may_have_flows_but_names_no_other_file() {
    let sandbox = crate::flows::with_files();
    let server = Server::start(&sandbox);
    let upload = |file: &str, options: &str| {
        server.ask("POST /api/read", &format!("X-Upload: [\"{file}\", {options}]\r\n"), &sandbox.read(file))
    };
    assert!(upload("diet.csv", r#"{"ecopath": "basic.csv"}"#).1.contains("cannot be named here"));
    let web = &upload("tiny.scor", r#"{"flows": "measured"}"#).1.parse::<Value>().unwrap()["web"];
    let view = view(json!({"name": "tiny", "web": web, "values": {"M": 1.5}}), 1);
    let repeated =
        sandbox.write("study.json", server.post("download/study.json", &view).to_string()).json("run study.json");
    assert_eq!(server.post("view", &view)["profile"]["P"], repeated["proportion_stable"]);
    assert_eq!(repeated["turnover_rule"], "flows");
}

#[test]
fn an_upload_gets_the_notes_and_errors_of_the_command_line_and_its_name_is_no_path() {
    let sandbox = Sandbox::new();
    let (server, contents) = (Server::start(&sandbox), "prey,predator\na,b\na,b\nb,b\n");
    let upload = |body: &str| server.ask("POST /api/read", "X-Upload: [\"web.csv\", {}]\r\n", body);
    let notes = &sandbox.write("web.csv", contents).json("describe web.csv")["notes"];
    assert_eq!(serde_json::from_str::<Value>(&upload(contents).1).unwrap()["notes"][0], text(&notes[0]));
    let (status, reply) = upload("");
    assert!(status == 400 && reply.contains("empty"), "{reply}");
    assert_eq!(server.ask("POST /api/generate", "", "\"web.csv\"").0, 400);
    assert_eq!(server.ask("GET /web.csv", "", "").0, 404);
}

#[test]
fn the_page_is_told_the_options_and_which_of_them_a_note_offers() {
    let server = Server::start(&Sandbox::new());
    let options: Value = server.ask("GET /api/options", "", "").1.parse().unwrap();
    let flows = list(&options).iter().find(|option| option["key"] == "flows").unwrap();
    assert_eq!((&flows["choices"], &flows["is_for_reading"]), (&json!(["measured", "metabolic"]), &json!(true)));
    let upload = server.ask("POST /api/read", "X-Upload: [\"web.csv\", {}]\r\n", "prey,predator\na --weights,b\n");
    let advice = &upload.1.parse::<Value>().unwrap()["advice"][0];
    assert_eq!((&advice["options"], &advice["risk"]), (&json!([{"key": "flip", "value": null}]), &json!("doubt")));
    assert!(text(&advice["text"]).ends_with("add “flip”"), "{advice}");
}

#[test]
fn bad_requests_are_refused_and_the_server_lives_on() {
    let server = Server::start(&Sandbox::new());
    let host = &server.host;
    assert_eq!(server.raw("GET / HTTP/1.1\r\nHost: example.invalid\r\nConnection: close\r\n\r\n").0, 403);
    assert_eq!(server.ask("POST /api/view", "Origin: http://example.invalid\r\n", "{}").0, 403);
    assert_eq!(
        server.raw(&format!("POST /api/view HTTP/1.1\r\nHost: {host}\r\nContent-Length: 1000000000000000\r\n\r\n")).0,
        413
    );
    assert_eq!(server.raw("nonsense\r\n\r\n").0, 400);
    assert_eq!(server.ask("DELETE /", "", "").0, 405);
    let mut grid = view(server.scene("chain:3"), 1);
    grid["S"] = "0:1:1000000".into();
    for (path, body) in [("view", "{"), ("view", "{}"), ("view", &grid.to_string()), ("generate", "\"chain:601\"")] {
        assert_eq!(server.ask(&format!("POST /api/{path}"), "", body).0, 400, "{body}");
    }
    assert!(server.ask("GET /", &format!("Origin: http://{host}\r\n"), "").1.contains("<canvas"));
}

#[test]
fn a_large_web_is_coarse_first_and_an_outdated_request_is_cancelled() {
    let server = Server::start(&Sandbox::new());
    let scene = server.scene("ul:50,10,30");
    assert_eq!(server.post("view", &view(scene.clone(), 2))["coarse"], true);
    assert_eq!(server.ask("POST /api/view", "", &view(scene, 1).to_string()).0, 409);
}

#[test]
fn with_a_token_nothing_is_served_without_it() {
    let sandbox = Sandbox::new();
    let [server, other] = [(); 2].map(|()| Server::with(&sandbox, "--token"));
    let secret = &server.path;
    assert!(secret.len() > 32 && *secret != other.path);
    assert!(server.ask(&format!("GET {secret}api/start"), "", "").1.contains("example:lake"));
    assert_eq!(server.ask(&format!("GET {secret}"), "", "").0, 200);
    for prefix in ["/", &other.path, &format!("{}/", &secret[..secret.len() - 2])] {
        for route in ["", "page.js", "api/start"] {
            assert_eq!(server.ask(&format!("GET {prefix}{route}"), "", "").0, 403, "{prefix}{route}");
        }
        assert_eq!(server.ask(&format!("POST {prefix}api/generate"), "", "\"chain:3\"").0, 403);
    }
}

#[test]
fn files_that_are_dropped_together_find_their_parts_in_any_order() {
    let sandbox = crate::flows::with_files();
    let server = Server::start(&sandbox);
    for (names, origin) in [
        (&["basic.csv", "diet.csv"][..], "diet.csv --ecopath basic.csv"),
        (
            &["ewe-catch.csv", "ewe-diet.csv", "ewe-basic.csv"],
            "ewe-diet.csv --ecopath ewe-basic.csv --catch ewe-catch.csv",
        ),
    ] {
        let opened: Value = server.drop_files(&sandbox, names, json!({})).1.parse().unwrap();
        assert_eq!(opened["origin"], json!(origin.split(' ').collect::<Vec<_>>()));
        sandbox.ok(&format!("convert {origin} web.json"));
        assert_eq!(opened["web"], sandbox.read("web.json").parse::<Value>().unwrap());
    }
    let (status, reply) = server.drop_files(&sandbox, &["diet.csv"], json!({"ecopath": "basic.csv"}));
    assert!(status == 400 && reply.contains("not among the files"), "{reply}");
    let (status, reply) = server.drop_files(&sandbox, &["./diet.csv"], json!({}));
    assert!(status == 400 && reply.contains("no plain name"), "{reply}");
}

#[test]
fn the_commands_on_the_page_give_its_numbers() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox);
    let mut view = view(server.scene("example:lake"), 1);
    view["scene"]["origin"] = json!(["example:lake"]);
    view["edits"] = json!([{"remove_species": "pike"}, {"add_link": ["snails", "perch"]}]);
    view["chosen"] = json!("roach");
    let [shown, volumes, impact, lines] =
        ["view", "volume", "impact", "commands"].map(|route| server.post(route, &view));
    let result = |line: usize| sandbox.json(text(&lines[line]).strip_prefix("webstab ").unwrap());
    let compared = result(0);
    assert_eq!(shown["profile"]["P"], compared["proportion_stable_b"]);
    assert_eq!(volumes["change"]["share"], compared["stable_volume_change"]);
    assert_eq!(volumes["change"]["error"], compared["stable_volume_change_error"]);
    assert_eq!(shown["point"]["largest_real_part"], result(1)["largest_real_part"]);
    let pressed = result(2);
    let place = |name: &Value| pressed["names"].as_array().unwrap().iter().position(|own| own == name).unwrap();
    let largest = &impact["effects"][0];
    assert_eq!(largest["impact"], pressed["impact"][place(&largest["name"])][place(&view["chosen"])]);
}

#[test]
fn a_finding_and_an_enrichment_are_those_of_the_shown_commands() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox);
    let mut view = view(server.scene("example:lake"), 1);
    view["scene"]["origin"] = json!(["example:lake"]);
    assert_eq!(server.post("finding", &view)["is_compared"], false);
    (view["edits"], view["enrich"], view["point"]) =
        (json!([{"remove_species": "pike"}]), json!(true), json!([0.3, 1.3]));
    let [finding, enrichment, lines] = ["finding", "enrich", "commands"].map(|route| server.post(route, &view));
    let result = |line: &Value| sandbox.json(text(line).strip_prefix("webstab ").unwrap());
    assert_eq!(finding["spread"], result(&lines[0])["spread"]);
    assert!(text(&finding["holding"]).contains("32 draws") && finding["mechanism"].is_string(), "{finding}");
    let enriched = result(list(&lines).last().unwrap());
    assert_eq!([&enrichment["events"], &enriched["study"]["command"]], [&enriched["events"], &json!("enrich")]);
}

#[test]
fn a_pinned_web_keeps_its_edits() {
    let server = Server::start(&Sandbox::new());
    let mut view = view(server.scene("example:lake"), 1);
    view["edits"] = json!([{"remove_species": "pike"}]);
    assert_ne!(server.post("view", &view)["profile"]["gained"], 0);
    view["baseline"] = view["scene"].clone();
    view["baseline"]["edits"] = view["edits"].clone();
    let shown = server.post("view", &view);
    assert_eq!([&shown["profile"]["gained"], &shown["profile"]["lost"]], [&json!(0); 2]);
    assert_eq!(shown["baseline_name"], shown["name"]);
}
