# Writes R's objects as files, so that the command's readers and rules apply to them.

write_matrix <- function(matrix, file) {
  if (is.character(matrix) && ncol(matrix) %in% 2:3 && is.null(rownames(matrix))) {
    headings <- if (is.null(colnames(matrix))) c("prey", "predator", "weight") else colnames(matrix)
    return(write_csv(split(matrix, col(matrix)), file, headings[seq_len(ncol(matrix))]))
  }
  if (is.complex(matrix) || any(is.infinite(matrix))) {
    refuse("a matrix of links cannot hold complex or infinite numbers")
  }
  labels <- list(rownames(matrix), colnames(matrix))
  is_unlabelled <- vapply(labels, is.null, logical(1))
  if (any(is_unlabelled)) {
    if (nrow(matrix) != ncol(matrix)) {
      refuse("a matrix without names on both sides must be square, not ", nrow(matrix), " by ", ncol(matrix))
    }
    labels[is_unlabelled] <- if (all(is_unlabelled)) list(seq_len(nrow(matrix))) else labels[!is_unlabelled]
  }
  # The names of a table's two sides may say where the prey are.
  sides <- names(dimnames(matrix))
  corner <- paste(sides[nzchar(sides)], collapse = " \\ ")
  write_csv(c(labels[1], split(as.vector(matrix), col(matrix))), file, c(corner, as_text(labels[[2]])))
}

# Row names count only if they do more than number the rows. `corner` is their heading.
write_frame <- function(frame, file, corner = "") {
  rows <- attr(frame, "row.names")
  columns <- as.list(frame)
  has_own_names <- any(vapply(columns, function(column) identical(as.character(column), rows), logical(1)))
  if (is.character(rows) && !has_own_names) columns <- c(stats::setNames(list(rows), corner), columns)
  write_csv(columns, file)
}

write_graph <- function(graph, file) {
  if (!requireNamespace("igraph", quietly = TRUE)) refuse("a graph needs the package igraph")
  # An attribute must not pass for the id of a node or the end of an edge.
  items <- function(own, attributes) {
    is_taken <- tolower(names(attributes)) %in% names(own)
    names(attributes)[is_taken] <- paste0(names(attributes)[is_taken], "_")
    columns <- lapply(c(own, attributes), as_text)
    names(columns) <- as_utf8(names(columns))
    list2DF(columns)
  }
  species <- igraph::vertex_attr(graph)
  ids <- as_text(seq_len(igraph::vcount(graph)))
  if (!is.null(species[["id"]]) && !anyDuplicated(species[["id"]])) {
    ids <- as_text(species[["id"]])
    species[["id"]] <- NULL
  }
  ends <- igraph::as_edgelist(graph, names = FALSE)
  edges <- items(list(source = ids[ends[, 1]], target = ids[ends[, 2]]), igraph::edge_attr(graph))
  write_json(list(directed = igraph::is_directed(graph), nodes = items(list(id = ids), species), edges = edges), file)
}

write_community <- function(community, folder) {
  parts <- unclass(community)
  if (is.null(parts$trophic.links)) refuse("the community has no trophic links")
  dir.create(folder)
  write_csv(as.list(parts$nodes), file.path(folder, "nodes.csv"))
  write_csv(as.list(parts$trophic.links), file.path(folder, "trophic.links.csv"))
  if (length(parts$properties) > 0) write_csv(parts$properties, file.path(folder, "properties.csv"))
}

write_web <- function(web, file) {
  if (inherits(web, "Community")) {
    write_community(web, file)
  } else if (inherits(web, "Rpath.params")) {
    write_csv(as.list(web$diet), file)
  } else if (inherits(web, "igraph")) {
    write_graph(web, file)
  } else if (is.data.frame(web)) {
    write_frame(web, file)
  } else if (length(dim(web)) == 2) {
    write_matrix(as.matrix(web), file)
  } else {
    refuse(
      "a web is a generator's name, a path, a matrix, a data frame, an igraph graph, a cheddar community, an Rpath ",
      "parameter object or a value of ws_web(), not this ", class(web)[1]
    )
  }
}

# A table beside the web. A named vector gives masses.
write_table <- function(table, file, key) {
  if (is.numeric(table) && !is.null(names(table)) && key == "species") {
    write_csv(list(name = names(table), mass = as.vector(table)), file)
  } else if (is.data.frame(table)) {
    write_frame(table, file, corner = "name")
  } else {
    refuse(key, " must be a path or a data frame")
  }
}
