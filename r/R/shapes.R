# Outlines of the packages sf and sp, as GeoJSON. Neither package is needed to read its objects.

write_shapes <- function(shapes, path) {
  if (inherits(shapes, "sf")) {
    column <- attr(shapes, "sf_column")
    areas <- lapply(shapes[[column]], sf_polygons)
    properties <- Filter(is.atomic, unclass(shapes)[names(shapes) != column])
  } else if (inherits(shapes, "SpatialPolygons")) {
    areas <- lapply(shapes@polygons, sp_polygons)
    properties <- list(id = vapply(shapes@polygons, function(area) area@ID, ""))
    if (inherits(shapes, "SpatialPolygonsDataFrame")) {
      properties <- utils::modifyList(properties, as.list(shapes@data))
    }
  } else {
    fail("shapes must be an sf or SpatialPolygons object, or the path of a GeoJSON file")
  }
  properties <- lapply(properties, as_text)
  features <- lapply(seq_along(areas), function(k) {
    list(type = "Feature", properties = lapply(properties, `[[`, k),
         geometry = list(type = "MultiPolygon", coordinates = areas[[k]]))
  })
  text <- jsonlite::toJSON(list(type = "FeatureCollection", features = features),
                           auto_unbox = TRUE, digits = NA)
  writeLines(text, path, useBytes = TRUE)
  path
}

# Each of these gives a list of polygons, and a polygon is a list of rings with the outer one first.

sf_polygons <- function(area) {
  if (inherits(area, "POLYGON")) return(list(unclass(area)))
  if (!inherits(area, "MULTIPOLYGON")) fail("shapes must be polygons, and one is a ", class(area)[2])
  unclass(area)
}

sp_polygons <- function(area) {
  rings <- lapply(unname(area@Polygons), function(ring) unname(ring@coords))
  hole <- vapply(area@Polygons, function(ring) ring@hole, NA)
  # sp does not say which ring a hole is in. Areas and borders do not depend on that.
  polygons <- lapply(rings[!hole], list)
  polygons[[1]] <- c(polygons[[1]], rings[hole])
  polygons
}
