\name{ws_save}
\alias{ws_save}
\alias{webstab_result}
\alias{print.webstab_result}
\alias{plot.webstab_result}
\alias{as.data.frame.webstab_result}
\alias{as.data.frame.webstab_batch}
\alias{as.data.frame.webstab_compare}
\alias{as.data.frame.webstab_keystones}
\alias{as.data.frame.webstab_impact}
\title{Show and Save Results}
\description{
\code{print} gives the command's account, \code{as.data.frame} a table, and \code{plot} a figure, as an image.
\code{ws_save} writes that figure for a journal, with vectors and text in an SVG or PDF.
}
\usage{
ws_save(x, file, ..., figure = NULL)
\method{plot}{webstab_result}(x, ..., figure = NULL)
\method{as.data.frame}{webstab_result}(x, ..., table = NULL)
}
\arguments{
\item{x}{A result. \code{ws_save} also takes a list of results, which become lettered panels, or a web.}
\item{file}{Its ending gives the format: \file{.png}, \file{.svg}, \file{.pdf} or \file{.tif}; for a web, \file{.json},
\file{.csv} or \file{.graphml}.}
\item{...}{The command's flags for figures: \code{width} and \code{height} in millimetres, \code{font}, \code{font_size},
\code{dpi}, \code{title}, \code{no_title}, \code{palette}, \code{rising_f}, and for panels \code{columns}
and \code{labels}.}
\item{figure, table}{Another than the main one, by the name of the command's file without its ending.}
}
\value{
\code{ws_save} returns \code{file}, and \code{plot} returns \code{x}, both invisibly.
}
\examples{
if (nzchar(Sys.which("webstab"))) {
  path <- ws_path("ul:30,6,9", M = 2)
  plot(path)
  ws_save(path, tempfile(fileext = ".pdf"), width = 170)
}
}
