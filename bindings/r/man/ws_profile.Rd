\name{ws_profile}
\alias{webstab}
\alias{webstab-package}
\alias{ws_profile}
\alias{ws_compare}
\alias{ws_links}
\alias{ws_enrich}
\alias{ws_path}
\alias{ws_describe}
\alias{ws_eigen}
\alias{ws_slice}
\alias{ws_keystones}
\alias{ws_impact}
\alias{ws_simulate}
\alias{ws_random}
\alias{ws_ensemble}
\alias{ws_sheet}
\alias{ws_pool}
\alias{ws_fixed_points}
\alias{ws_branch}
\alias{ws_survey}
\alias{ws_press}
\alias{ws_assemble}
\alias{ws_robustness}
\alias{ws_persistence}
\alias{ws_life_stages}
\alias{ws_predict}
\alias{ws_run}
\alias{ws_load}
\alias{ws_axis}
\title{Where Is a Food Web Stable?}
\description{
Each function runs the \command{webstab} command of its name. Its first argument is a web, or anything that
\code{\link{ws_web}} makes one of; \code{ws_compare} and \code{ws_links} take two, \code{a} and \code{b}. Without
\code{b}, \code{a} is held against its edited self.
\tabular{ll}{
\code{ws_profile} \tab Where is the web stable? \cr
\code{ws_compare} \tab How do two webs or many compare, and how does one stand against chance? \cr
\code{ws_links} \tab Which link makes the difference? \cr
\code{ws_enrich} \tab What does enrichment do first: cycles, a lost species or a jump? \cr
\code{ws_path} \tab Where does a line through the parameters end stability? \cr
\code{ws_describe} \tab What is in the web? \cr
\code{ws_eigen} \tab What are the Jacobian and its eigenvalues at one point? \cr
\code{ws_slice} \tab Where are the bifurcations? \cr
\code{ws_keystones} \tab Which links and species matter? \cr
\code{ws_impact} \tab Who affects whom? \cr
\code{ws_simulate} \tab Does a kick die out or grow? \cr
\code{ws_random} \tab How often is the web stable with random parameters? \cr
\code{ws_ensemble}, \code{ws_sheet}, \code{ws_pool} \tab Many webs, from a pool, a model or a family such as \code{"ul:30,5"}. \cr
\code{ws_fixed_points}, \code{ws_branch}, \code{ws_survey} \tab Models with explicit equations. \cr
\code{ws_press}, \code{ws_assemble}, \code{ws_robustness} \tab Experiments beyond local stability. \cr
\code{ws_persistence}, \code{ws_life_stages}, \code{ws_predict} \tab More such experiments. \cr
\code{ws_run} \tab Any study, of any command. \cr
\code{ws_load} \tab Opens a saved result.
}
}
\usage{
ws_run(study, ...)
ws_load(folder)
ws_axis(from, to, count)
}
\arguments{
\item{study}{A list of a study's keys, the path of its JSON file, or a result to repeat.}
\item{\dots}{The flags that \command{webstab run --help} lists, such as \code{out}.}
\item{folder}{Where a result was saved, by \code{out} or by the command.}
\item{from, to, count}{The ends of an axis, and its number of evenly spaced values.}
}
\section{Options of the commands}{
The other arguments are the flags that \command{webstab COMMAND --help} lists, with \code{_} for \code{-}: such as
\code{mortality_share = 0.3}, \code{flip = TRUE}, \code{remove_species = "pike"} or
\code{remove_link = c("roach", "pike")}.

\code{S}, \code{F} and \code{M} are the exponents of production, feeding and mortality. Each is one value, an axis such as
\code{ws_axis(0, 1, 100)}, or evenly spaced values such as \code{seq(1, 2, 0.5)}. Three bare numbers mean the same as
\code{ws_axis}, with a warning if they look like values; \code{I()} marks them as values.

\code{weight_spread = 0.3} measures the findings again in 32 webs whose link weights differ by chance, and the result's
\code{spread} says whether they hold. \code{turnover_spread} and \code{exponent_spread} do the same for other data.

\code{ws_compare} takes further webs without a name, or all as \code{webs}, a list whose names are their labels.
\code{null = TRUE} holds one web against null webs.

No file is left behind unless \code{out} names a folder.
}
\details{
The command must be on the \env{PATH}, or be named by \code{options(webstab.command = "/path/to/webstab")}.
Its notes become warnings of class \code{webstab_note}, and its errors have the class \code{webstab_error}.
}
\value{
A list of class \code{\link{webstab_result}}, with the keys of the command's \file{result.json}, and its tables as data
frames under \code{tables}.

A profile has \code{proportion_stable}, the share P of its grid that is stable, and \code{stable_volume}, which does not
depend on the grid. Its \code{stable} is a logical array over the \code{axes}, and \code{stable_count} the sum of that. A
comparison has \code{stable_a} and \code{stable_b} likewise. In a \code{jacobian} or an \code{impact}, the column's
species acts on the row's.
}
\examples{
if (nzchar(Sys.which("webstab"))) {
  profile <- ws_profile("ul:30,5,18", S = ws_axis(0, 1, 20), F = ws_axis(0, 2, 40), M = seq(1, 2, 0.5))
  print(profile)
  dim(profile$stable)
}
}
