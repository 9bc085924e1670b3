//! What `--help` shows: the commands in groups, and for each only the flags that apply. All flags stay accepted.

use clap::{Arg, Command, CommandFactory};

use super::commands::Cli;

const INTRODUCTION: &str = "\
Where is a food web stable? webstab tells without knowing its equations. It sweeps three exponents, S of production,
F of feeding and M of mortality, and tests the steady state at each combination. P is the share that is stable.
A web is a file of yours, or a generator such as ul:N,U,L: N species, of which i eats j if U <= i - j <= L.";

const GROUPS: [(&str, &[&str]); 7] = [
    ("Main commands", &["profile", "compare", "links", "path"]),
    ("More about one web", &["describe", "eigen", "slice", "keystones", "impact", "simulate", "explore"]),
    ("Files and figures", &["figure", "convert", "run", "reproduce"]),
    ("Many webs", &["ensemble", "sheet", "random", "pool", "redraw", "submit", "merge"]),
    ("Explicit equations", &["fixed-points", "branch", "survey"]),
    ("Beyond local stability", &["press", "assemble", "robustness", "persistence", "life-stages", "predict"]),
    ("The program", &["completions", "help"]),
];

const EXAMPLES: &str = "\
Examples:
  webstab profile example:lake --mortality-share 0.3
  webstab compare my-web.csv --mortality-share 0.3 --remove-species pike

`webstab COMMAND --help` shows a command's flags, and `webstab --version` the release.";

/// They run studies of any kind.
const OF_STUDIES: [&str; 3] = ["run", "reproduce", "submit"];
const IN_UNITS: [&str; 8] =
    ["ensemble", "keystones", "press", "assemble", "robustness", "persistence", "life-stages", "predict"];
const WITHOUT_FIGURES: [&str; 4] = ["convert", "explore", "redraw", "completions"];
const WITHOUT_CHANCE: [&str; 8] =
    ["sheet", "fixed-points", "branch", "survey", "figure", "merge", "redraw", "completions"];
const WITH_CUSTOM_MODELS: [&str; 7] = ["profile", "eigen", "slice", "path", "simulate", "fixed-points", "branch"];
const WITH_AXIS_OF_F: [&str; 9] =
    ["profile", "slice", "path", "compare", "links", "sheet", "survey", "ensemble", "figure"];
const WITH_ENGINE: [&str; 13] = [
    "profile",
    "eigen",
    "slice",
    "path",
    "compare",
    "links",
    "keystones",
    "impact",
    "sheet",
    "ensemble",
    "random",
    "branch",
    "predict",
];

fn applies(flag: &Arg, command: &str, takes_web: bool) -> bool {
    let is_in = |commands: &[&str]| commands.contains(&command);
    let has_figures = !is_in(&WITHOUT_FIGURES);
    match flag.get_long().unwrap_or_default() {
        "set" => is_in(&WITH_CUSTOM_MODELS),
        _ if !flag.is_global_set() => true,
        _ if command == "completions" => false,
        "json" => true,
        "out" | "no-figures" | "pdf" => has_figures && command != "figure",
        "engine" => is_in(&WITH_ENGINE) || is_in(&OF_STUDIES),
        "seed" => !is_in(&WITHOUT_CHANCE),
        "index" => takes_web,
        "shard" => is_in(&IN_UNITS) || command == "run",
        "restart" => is_in(&IN_UNITS) || is_in(&OF_STUDIES) || command == "merge",
        "threads" => !is_in(&["describe", "eigen", "simulate", "fixed-points", "convert", "redraw"]),
        "rising-f" => is_in(&WITH_AXIS_OF_F) || is_in(&OF_STUDIES),
        _ => has_figures,
    }
}

/// Of S, F and M. A test holds them against what the commands do.
fn default_axes(command: &str) -> [&'static str; 3] {
    match command {
        "eigen" | "simulate" => ["0.5", "1.2", "1.5"],
        "slice" => ["0:1:201", "0:2:201", "1.5"],
        "path" => ["0:1:200", "0:2:400", "1.5"],
        "links" | "keystones" | "sheet" => ["0:1:50", "0:2:100", "1:2:5"],
        "ensemble" => ["0:1:20; for a pool, -1:1:30", "0:2:40; for a pool, 0.5:2:30", "1.5; for a pool, 1.6"],
        "predict" => ["0:1:20", "0:2:40", "1:2:3"],
        _ => ["0:1:100", "0:2:200", "1:2:10"],
    }
}

fn with_default(flag: Arg, command: &str) -> Arg {
    let [production, feeding, mortality] = default_axes(command);
    let default = match flag.get_id().as_str() {
        "production" => production,
        "feeding" => feeding,
        "mortality" => mortality,
        "mortality_share" if command == "predict" => "0.3",
        "mortality_share" => "0",
        _ => return flag,
    };
    let is_coarsened = default.contains(':') && !["ensemble", "predict"].contains(&command);
    let remark = if is_coarsened { "; coarser for webs of many species" } else { "" };
    let help = flag.get_help().map(ToString::to_string).unwrap_or_default();
    flag.help(format!("{help} [default: {default}{remark}]"))
}

fn listing(all: &Command) -> String {
    let width = all.get_subcommands().map(|command| command.get_name().len()).max().unwrap_or(0);
    let line = |command: &Command| {
        format!(
            "  {:width$}  {}\n",
            command.get_name(),
            command.get_about().map(ToString::to_string).unwrap_or_default()
        )
    };
    let group = |(heading, names): &(&str, &[&str])| {
        let style = all.get_styles().get_header();
        let lines: String = names.iter().filter_map(|name| all.find_subcommand(name)).map(line).collect();
        format!("{style}{heading}:{style:#}\n{lines}\n")
    };
    GROUPS.iter().map(group).collect()
}

/// The command line as help shows it.
pub(super) fn tailored() -> Command {
    let mut all = Cli::command();
    // This gives each command its own copy of the flags that all accept.
    all.build();
    for command in all.get_subcommands_mut() {
        let name = command.get_name().to_owned();
        let takes_web = command.get_positionals().any(|argument| ["web", "a"].contains(&argument.get_id().as_str()));
        *command = std::mem::take(command).mut_args(|flag| {
            let is_shown = applies(&flag, &name, takes_web);
            with_default(flag, &name).hide(!is_shown)
        });
    }
    let template =
        format!("{INTRODUCTION}\n\n{{usage-heading}} webstab COMMAND [OPTIONS]\n\n{}{EXAMPLES}\n", listing(&all));
    all.help_template(template)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_is_in_one_group() {
        let all = tailored();
        for name in all.get_subcommands().map(Command::get_name) {
            assert_eq!(GROUPS.iter().filter(|(_, names)| names.contains(&name)).count(), 1, "{name}");
        }
    }
}
