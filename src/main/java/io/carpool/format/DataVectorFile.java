package io.carpool.format;

import io.carpool.Internal;
import io.carpool.campaign.Part;
import io.carpool.format.table.BadFile;
import io.carpool.format.table.Column;
import io.carpool.format.table.Contents;
import io.carpool.format.table.FileTable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A file whose format defines its data vector: SACC (LSSTDESC/sacc), as FITS or HDF5, or the 2pt
 * FITS file of CosmoSIS (joezuntz/2point). The bins are in the order of the file's own covariance.
 *
 * @param parts in a SACC file, each stretch of one data type and one set of tracers; in a 2pt file,
 *     each table of measurements, under its EXTNAME
 * @param x the multipole or angle of each bin, with NaN where a bin has none; null if none has
 */
@Internal
public record DataVectorFile(Kind kind, List<Part> parts, double[] values, double @Nullable [] x) {

  /** The formats. */
  public enum Kind {
    SACC,
    TWO_POINT
  }

  /** One bin, with the name of its part and its place in the data vector. */
  private record Point(String part, double place, double value, double x) {}

  /** Null for a file of another kind. Throws {@link FormatException} for one that is damaged. */
  public static @Nullable DataVectorFile read(Path file) {
    return Inputs.naming(file.toString(), () -> of(Inputs.open(file)));
  }

  static @Nullable DataVectorFile of(Contents contents) {
    List<Point> sacc = new ArrayList<>();
    boolean twoPoint = false;
    for (Contents.Entry entry : contents.entries()) {
      if (entry.key().equals("binning")) {
        addFirstSaccFormat(contents, entry, sacc);
      } else if (entry.isTable()) {
        Map<String, String> attributes = entry.attributes().get();
        twoPoint |= "T".equals(attributes.get("2PTDATA"));
        if ("data".equals(attributes.get("SACCTYPE"))) {
          addSacc(attributes.getOrDefault("SACCNAME", entry.name()), entry.table().get(), sacc);
        }
      }
    }
    if (!sacc.isEmpty()) {
      return joined(Kind.SACC, inSaccOrder(sacc));
    }
    return twoPoint ? joined(Kind.TWO_POINT, twoPoint(contents)) : null;
  }

  /** Without a sacc_ordering column, the tables and their rows are in the data vector's order. */
  private static void addSacc(String type, FileTable table, List<Point> points) {
    double[] values = required(table, "value");
    double[] x = optional(table, "ell", "theta");
    double[] places = optional(table, "sacc_ordering");
    List<Column> tracers =
        table.columns().stream().filter(column -> column.name().matches("tracer_\\d+")).toList();
    for (int row = 0; row < values.length; row++) {
      points.add(
          new Point(
              partName(type, tracers, row),
              places == null ? points.size() : places[row],
              values[row],
              x == null ? Double.NaN : x[row]));
    }
  }

  /** SACC's first format is an HDF5 file with an array "mean", whose bins a table describes. */
  private static void addFirstSaccFormat(
      Contents contents, Contents.Entry binning, List<Point> points) {
    for (Contents.Entry mean : contents.entries()) {
      if (mean.key().equals("mean")
          && binning.isTable()
          && Arrays.equals(mean.shape(), binning.shape())) {
        FileTable table = binning.table().get();
        double[] x = required(table, "ls");
        double[] values = mean.table().get().column(0).numbers();
        List<Column> labels =
            table.columns().stream().filter(column -> column.name().matches("[TQ][12]")).toList();
        for (int row = 0; row < Math.min(x.length, values.length); row++) {
          points.add(
              new Point(
                  partName(table.column(0).text(row), labels, row), row, values[row], x[row]));
        }
      }
    }
  }

  private static String partName(String type, List<Column> tracers, int row) {
    StringBuilder name = new StringBuilder(type);
    tracers.forEach(tracer -> name.append(' ').append(tracer.text(row)));
    return name.toString();
  }

  private static List<Point> inSaccOrder(List<Point> points) {
    points.sort(Comparator.comparingDouble(Point::place));
    for (int bin = 0; bin < points.size(); bin++) {
      if (points.get(bin).place() != bin) {
        throw BadFile.damaged("its sacc_ordering does not number each data point once");
      }
    }
    return points;
  }

  /** Tables of counts have a VALUE column too, and their place in the covariance. */
  private static List<Point> twoPoint(Contents contents) {
    List<Point> points = new ArrayList<>();
    for (Contents.Entry entry : contents.entries()) {
      if (!entry.isTable()) {
        continue;
      }
      FileTable table = entry.table().get();
      if ("T".equals(entry.attributes().get().get("2PTDATA")) || optional(table, "VALUE") != null) {
        double[] values = required(table, "VALUE");
        double[] x = optional(table, "ANG");
        for (int row = 0; row < values.length; row++) {
          points.add(
              new Point(entry.key(), points.size(), values[row], x == null ? Double.NaN : x[row]));
        }
      }
    }
    return points;
  }

  private static DataVectorFile joined(Kind kind, List<Point> points) {
    List<Part> parts = new ArrayList<>();
    for (int first = 0, end = 1; first < points.size(); end++) {
      if (end == points.size() || !points.get(end).part().equals(points.get(first).part())) {
        parts.add(new Part(points.get(first).part(), first, end - first));
        first = end;
      }
    }
    double[] x = points.stream().mapToDouble(Point::x).toArray();
    return new DataVectorFile(
        kind,
        parts,
        points.stream().mapToDouble(Point::value).toArray(),
        Arrays.stream(x).allMatch(Double::isNaN) ? null : x);
  }

  private static double[] required(FileTable table, String name) {
    double[] numbers = optional(table, name);
    if (numbers == null) {
      throw new BadFile(
          "a table of its data vector has no column "
              + name
              + ". Write it again with SACC or twopoint, or choose the values with --key and"
              + " --column.");
    }
    return numbers;
  }

  private static double @Nullable [] optional(FileTable table, String... names) {
    for (String name : names) {
      for (Column column : table.columns()) {
        if (column.name().equalsIgnoreCase(name)) {
          return column.numbers();
        }
      }
    }
    return null;
  }
}
