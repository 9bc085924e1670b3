\name{ws_web}
\alias{ws_web}
\alias{print.webstab_web}
\alias{plot.webstab_web}
\alias{as.data.frame.webstab_web}
\title{Read or Edit a Food Web}
\description{
Reads a web once, so that it can be looked at and used again. Every other function takes the same kinds of \code{web}.
}
\usage{
ws_web(web, name = NULL, ...)
}
\arguments{
\item{web}{One of
\itemize{
\item a generator, such as \code{"example:lake"} or \code{"ul:30,5,18"}, or the path of a file;
\item a matrix with the prey in rows;
\item a data frame: a labelled matrix, or a list with a link to each row;
\item an \pkg{igraph} graph whose edges run from prey to predator;
\item a \pkg{cheddar} community;
\item an \pkg{Rpath} parameter object or balanced model, whose flows are then used;
\item a value of \code{ws_web}.
}}
\item{name}{What figures call it.}
\item{...}{The command's flags for reading and editing, such as \code{flip = TRUE}, \code{flows = "metabolic"} or
\code{add_link = c("snail", "perch")}. \code{species} takes a path, a data frame, or a named vector of masses.}
}
\value{
A list with the \code{name}, and data frames of the \code{species} and the \code{links}. Those are for reading: to change
the web, give it to \code{ws_web} again, with edits. \code{as.data.frame} gives the links, and \code{plot} draws them.
}
\examples{
if (nzchar(Sys.which("webstab"))) {
  lake <- ws_web("example:lake", remove_species = "pike")
  head(as.data.frame(lake))
}
}
