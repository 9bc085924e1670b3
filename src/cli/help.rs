//! What help shows: the commands in groups, and for each only the flags that apply. All flags stay accepted.

use clap::{Arg, ArgAction, Command};
use serde_json::Value;

use super::tools;
use crate::error::Result;
use crate::json::Object;
use crate::model::{Axes, Parameter};
use crate::study::command::{About, Group, Use};
use crate::study::commands::COMMANDS;
use crate::study::flags::{MOST_USED, value_names};

const INTRODUCTION: &str = "\
Where is a food web stable? webstab tells without knowing its equations. It sweeps three exponents, S of production,
F of feeding and M of mortality, and tests the steady state at each combination. P is the share that is stable.
A web is a file of yours, or a generator such as ul:N,U,L: N species, of which i eats j if U <= i - j <= L.";

const HEADINGS: [(Group, &str); 6] = [
    (Group::MainUses, "Main commands"),
    (Group::OneWeb, "More about one web"),
    (Group::Files, "Files and figures"),
    (Group::ManyWebs, "Many webs"),
    (Group::Equations, "Explicit equations"),
    (Group::Experiments, "Beyond local stability"),
];

const EXAMPLES: &str = "\
Examples:
  webstab profile example:lake --mortality-share 0.3
  webstab compare my-web.csv --mortality-share 0.3 --remove-species pike

`webstab COMMAND -h` shows the flags that most people need, `--help` all of them, and `webstab --version` the release.";

const AXES: &str =
    "An AXIS is a value, or N values from LO to HI as LO:HI:N. A web of many species may get coarser defaults.";

fn applies(flag: &Arg, about: &About, takes_web: bool) -> bool {
    let has_folder = !about.has(Use::OwnFile);
    match flag.get_id().as_str() {
        "set" => about.has(Use::OtherModels),
        _ if !flag.is_global_set() => true,
        "json" => about.name != "completions",
        "out" | "no_figures" | "pdf" => has_folder,
        "engine" => about.has(Use::Engine),
        "seed" => about.has(Use::Seed),
        "index" => takes_web,
        "shard" | "restart" => about.has(Use::Units),
        "threads" => about.has(Use::Threads),
        "rising_f" => about.has(Use::AxisOfF),
        _ => has_folder || about.name == "figure",
    }
}

/// As the command line would give it. A default that says nothing, or that depends on the web, has none.
fn default_of(flag: &Arg, about: &About, defaults: &Object, axes: &Axes) -> Option<String> {
    let key = flag.get_id().as_str();
    if let Some(parameter) = Parameter::ALL.into_iter().find(|parameter| parameter.key() == key) {
        return Some(axes[parameter].to_string());
    }
    let text = |value: &Value| value.as_str().map(String::from).or(value.as_f64().map(|number| number.to_string()));
    match defaults.get(key) {
        _ if key == "web" => about.default_web.map(String::from),
        _ if flag.is_positional() => None,
        Some(Value::Array(items)) if !items.is_empty() => {
            Some(items.iter().filter_map(text).collect::<Vec<_>>().join(","))
        }
        value => text(value?),
    }
}

fn tailor(command: Command, about: &About, defaults: &Object) -> Result<Command> {
    let axes = (about.axes)()?;
    let takes_web = command.get_positionals().any(|argument| value_names(argument) == ["WEB"]);
    let has_axes = command.get_arguments().any(|flag| flag.get_id() == "S");
    let mut place = 0;
    let command = command.mut_args(|flag| {
        let is_repeated = matches!(flag.get_action(), ArgAction::Append) && flag.get_value_delimiter().is_none();
        let remarks = [
            flag.get_help().map(ToString::to_string),
            (is_repeated && !flag.is_positional()).then(|| "[may be repeated]".into()),
            default_of(&flag, about, defaults, &axes).map(|default| format!("[default: {default}]")),
        ];
        let is_shown = applies(&flag, about, takes_web);
        let is_rare = flag.get_help_heading().is_some_and(|heading| heading != MOST_USED);
        place += 1;
        let help = remarks.into_iter().flatten().collect::<Vec<String>>().join(" ");
        flag.help(help).hide(!is_shown).hide_short_help(is_rare).display_order(place)
    });
    let examples: String =
        about.examples.iter().map(|example| format!("\n  webstab {} {example}", about.name)).collect();
    let axes = if has_axes { format!("{AXES}\n\n") } else { String::new() };
    let end = format!("{axes}Example:{examples}");
    let command =
        command.after_long_help(&end).after_help(format!("{end}\n\n`webstab {} --help` shows all flags.", about.name));
    Ok(command.mut_arg("help", |flag| flag.help("Print help").long_help("Print help; -h is shorter")))
}

fn listing(all: &Command, abouts: &[About]) -> String {
    let width = abouts.iter().map(|about| about.name.len()).max().unwrap_or(0);
    let line =
        |about: &About| Some(format!("  {:width$}  {}\n", about.name, all.find_subcommand(about.name)?.get_about()?));
    let group = |&(group, heading): &(Group, &str)| {
        let style = all.get_styles().get_header();
        let lines: String = abouts.iter().filter(|about| about.group == group).filter_map(line).collect();
        format!("{style}{heading}:{style:#}\n{lines}\n")
    };
    HEADINGS.iter().map(group).collect()
}

/// The command line as help shows it.
pub(super) fn tailored(mut all: Command) -> Result<Command> {
    // This gives each command its own copy of the flags that all accept.
    all.build();
    let abouts: Vec<About> = COMMANDS.iter().map(|entry| entry.about).chain(tools::ABOUT).collect();
    for command in all.get_subcommands_mut() {
        let Some(place) = abouts.iter().position(|about| about.name == command.get_name()) else { continue };
        let defaults = COMMANDS.get(place).map_or(Ok(Object::new()), |entry| (entry.defaults)())?;
        *command = tailor(std::mem::take(command), &abouts[place], &defaults)?;
    }
    let template = format!(
        "{INTRODUCTION}\n\n{{usage-heading}} webstab COMMAND [OPTIONS]\n\n{}{EXAMPLES}\n",
        listing(&all, &abouts)
    );
    Ok(all.help_template(template))
}
