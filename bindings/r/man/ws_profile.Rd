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
\alias{ws_run}
\title{Where Is a Food Web Stable?}
\description{
Each function runs the \command{webstab} command of its name.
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
\code{ws_run} \tab Any study, of any command.
}
}
\usage{
ws_profile(web = NULL, ...)
ws_compare(a = NULL, b = NULL, ...)
ws_links(a, b = NULL, ...)
ws_enrich(web, ...)
ws_path(web, ...)
ws_describe(web, ...)
ws_eigen(web, ...)
ws_slice(web, ...)
ws_keystones(web, ...)
ws_impact(web, ...)
ws_run(study, ...)
}
\arguments{
\item{web, a}{A web, or anything that \code{\link{ws_web}} makes one of.}
\item{b}{The second web. Without it, \code{a} is held against its edited self.}
\item{study}{A list of a study's keys, the path of its JSON file, or a result to repeat.}
\item{...}{The flags that \command{webstab COMMAND --help} lists, with \code{_} for \code{-}: such as
\code{mortality_share = 0.3}, \code{flip = TRUE}, \code{remove_species = "pike"} or
\code{remove_link = c("roach", "pike")}.

\code{S}, \code{F} and \code{M} are the exponents of production, feeding and mortality. Each is a value or
\code{c(low, high, count)}; in a profile they default to \code{c(0, 1, 100)}, \code{c(0, 2, 200)} and
\code{c(1, 2, 10)}.

\code{weight_spread = 0.3} measures the findings again in 32 webs whose link weights differ by chance, and the result's
\code{spread} says whether they hold. \code{turnover_spread} and \code{exponent_spread} do the same for other data.

\code{ws_compare} takes further webs without a name, or all as \code{webs}, a list whose names are their labels.
\code{null = TRUE} holds one web against null webs.

No file is left behind unless \code{out} names a folder.}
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
  profile <- ws_profile("ul:30,5,18", S = c(0, 1, 20), F = c(0, 2, 40), M = c(1, 2, 3))
  print(profile)
  dim(profile$stable)
}
}
