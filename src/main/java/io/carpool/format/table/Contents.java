package io.carpool.format.table;

import static io.carpool.format.table.BadFile.excerpt;
import static io.carpool.format.table.BadFile.quote;

import io.carpool.Internal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The arrays of one file, and the choice among them that {@code --key} makes. */
@Internal
public record Contents(String format, List<Entry> entries) {
  private static final int MOST_NEIGHBOURS = 16;

  /**
   * One array, decoded only once it is chosen.
   *
   * @param key its path, with / between groups; empty where the file is the array
   * @param type the type of its values, or "table" for named columns
   * @param attributes the FITS header cards or HDF5 attributes that hold one value
   */
  public record Entry(
      String key,
      long[] shape,
      String type,
      Supplier<FileTable> table,
      Supplier<Map<String, String>> attributes) {
    public Entry(String key, long[] shape, String type, Supplier<FileTable> table) {
      this(key, shape, type, table, Map::of);
    }

    public String name() {
      return key.substring(key.lastIndexOf('/') + 1);
    }

    public String group() {
      return key.substring(0, Math.max(0, key.lastIndexOf('/')));
    }

    public boolean isTable() {
      return type.equals("table");
    }

    boolean isList() {
      return shape.length <= 1 && !isTable();
    }

    /** False of settings and labels stored beside the data. */
    boolean mayHoldValues() {
      return shape.length > 0
          && shape[0] > 0
          && !type.equals("text")
          && !ColumnNames.isSeed(name());
    }

    Column column() {
      return table.get().column(0).named(name());
    }
  }

  public Contents {
    Limits.checkCount(entries.size(), Limits.ARRAYS, "arrays");
  }

  public static Contents of(FileTable table) {
    return new Contents(table.format(), List.of(new Entry("", new long[0], "table", () -> table)));
  }

  public boolean hasKeys() {
    return entries.size() != 1 || !entries.get(0).key().isEmpty();
  }

  /** Each array with its shape and type. */
  public List<String> listing() {
    return listing(entries);
  }

  private static List<String> listing(List<Entry> entries) {
    List<String> items = new ArrayList<>();
    for (Entry entry : entries) {
      items.add(
          excerpt(entry.key()) + " (" + Phrases.shape(entry.shape()) + ", " + entry.type() + ")");
    }
    return items;
  }

  /** The array or group of {@code key}; without a key, the only one that could be meant. */
  public FileTable table(@Nullable String key, @Nullable String xColumn, Limits limits) {
    if (!hasKeys()) {
      return entries.get(0).table().get();
    }
    String path = key == null ? "" : key.strip().replaceAll("^/+|/+$", "");
    List<Entry> found = matching(path);
    if (found.size() == 1 && !path.isEmpty()) {
      return withNeighbours(found.get(0), xColumn);
    }
    List<Entry> data = found.stream().filter(Entry::mayHoldValues).toList();
    if (data.isEmpty()) {
      throw new BadFile(
          (path.isEmpty()
                  ? "it holds no array of numbers"
                  : "--key " + quote(path) + " matches no array of numbers")
              + (entries.isEmpty()
                  ? ". Check that this is the right file."
                  : ". It has: " + Phrases.list(listing()) + "."));
    }
    if (data.size() > 1 && areColumns(data)) {
      return sideBySide(data, limits);
    }
    List<Entry> values =
        data.size() == 1
            ? data
            : data.stream().filter(entry -> !entry.isList() || !isAxis(entry, xColumn)).toList();
    if (values.size() != 1) {
      throw new BadFile(
          "it holds several arrays: " + Phrases.list(listing(data)) + ". Choose one with --key.");
    }
    return withNeighbours(values.get(0), xColumn);
  }

  /** The entry at this path, or those below it, or those whose path ends so. */
  private List<Entry> matching(String path) {
    for (int leniency = 0; leniency < 4; leniency++) {
      List<Entry> found = new ArrayList<>();
      for (Entry entry : entries) {
        boolean matches =
            switch (leniency) {
              case 0 -> entry.key().equals(path);
              case 1 -> path.isEmpty() || entry.key().startsWith(path + "/");
              case 2 -> entry.key().equalsIgnoreCase(path);
              default -> entry.key().endsWith("/" + path);
            };
        if (matches) {
          found.add(entry);
        }
      }
      if (!found.isEmpty()) {
        return found;
      }
    }
    return List.of();
  }

  private static boolean isAxis(Entry entry, @Nullable String xColumn) {
    return ColumnNames.isAxis(entry.name()) || entry.name().equals(xColumn);
  }

  private static boolean areColumns(List<Entry> data) {
    Entry first = data.get(0);
    return data.stream()
        .allMatch(
            entry ->
                entry.isList()
                    && entry.shape()[0] == first.shape()[0]
                    && entry.group().equals(first.group()));
  }

  private FileTable sideBySide(List<Entry> data, Limits limits) {
    Entry first = data.get(0);
    limits.checkNumbers(data.size(), first.shape()[0]);
    List<Column> columns = new ArrayList<>(data.stream().map(Entry::column).toList());
    List<Column> neighbours = new ArrayList<>();
    for (Column seeds : neighbours(first, entry -> ColumnNames.isSeed(entry.name()))) {
      (seeds.size() == first.shape()[0] ? columns : neighbours).add(seeds);
    }
    String source = first.group().isEmpty() ? format : format + " " + quote(first.group());
    return new FileTable(source, columns, FileTable.Origin.ARRAYS, neighbours, null, true);
  }

  private FileTable withNeighbours(Entry chosen, @Nullable String xColumn) {
    FileTable table = chosen.table().get();
    List<Column> neighbours =
        table.hasNames() && table.seedColumn() >= 0
            ? List.of()
            : neighbours(
                chosen,
                entry ->
                    ColumnNames.isSeed(entry.name())
                        || (!table.hasNames() && isAxis(entry, xColumn)));
    return new FileTable(
        table.format() + " " + quote(chosen.key()),
        table.columns(),
        table.origin(),
        neighbours,
        null,
        true);
  }

  private List<Column> neighbours(Entry chosen, Predicate<Entry> wanted) {
    return entries.stream()
        .filter(entry -> !entry.key().equals(chosen.key()) && entry.group().equals(chosen.group()))
        .filter(
            entry ->
                entry.isList()
                    && !entry.type().equals("link")
                    && (entry.shape().length == 0 || entry.shape()[0] > 0))
        .filter(wanted)
        .limit(MOST_NEIGHBOURS)
        .map(Entry::column)
        .toList();
  }
}
