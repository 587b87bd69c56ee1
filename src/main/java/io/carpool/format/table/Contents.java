package io.carpool.format.table;

import static io.carpool.format.table.BadFile.excerpt;
import static io.carpool.format.table.BadFile.quote;

import io.carpool.Internal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The arrays of one file, and the choice among them that {@code --key} makes. */
@Internal
public record Contents(String format, List<Entry> entries) {
  /** The format of text, whose arrays are the tables that it has one below another. */
  public static final String TEXT = "text";

  /**
   * One array, decoded only once it is chosen.
   *
   * @param key its path, with / between groups; empty where the file is the array
   * @param type the type of its values, "table" for named columns, or "attribute"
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

    static String groupOf(String key) {
      return key.substring(0, Math.max(0, key.lastIndexOf('/')));
    }

    public String name() {
      return key.substring(key.lastIndexOf('/') + 1);
    }

    public boolean isTable() {
      return type.equals("table");
    }

    String group() {
      return groupOf(key);
    }

    long length() {
      return shape.length == 0 ? 1 : shape[0];
    }

    boolean isList() {
      return shape.length <= 1 && length() > 0 && !isTable() && !type.equals("link");
    }

    boolean isCalled(@Nullable String name) {
      return key.equals(name) || name().equalsIgnoreCase(name);
    }

    /** False of settings and labels stored beside the data. */
    boolean mayHoldValues() {
      return shape.length > 0
          && shape[0] > 0
          && !type.equals("text")
          && !type.equals("attribute")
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

  private List<String> listing(List<Entry> listed) {
    List<String> items = new ArrayList<>();
    for (Entry entry : listed) {
      boolean numbered = format.equals(TEXT) && !NumberText.isDigits(entry.key());
      items.add(
          (numbered ? entries.indexOf(entry) + 1 + " or " : "")
              + excerpt(entry.key())
              + " ("
              + Phrases.shape(entry.shape())
              + ", "
              + entry.type()
              + ")");
    }
    return items;
  }

  /** The keys that {@code --key} lists between commas; one empty key if it does not apply. */
  public List<String> keys(@Nullable String key) {
    if (key == null || !hasKeys()) {
      return List.of("");
    }
    if (!key.contains(",") || !matching(key).isEmpty()) {
      return List.of(key);
    }
    List<String> keys = Arrays.stream(key.split(",", -1)).map(String::strip).toList();
    if (keys.contains("") || Set.copyOf(keys).size() < keys.size()) {
      throw new BadFile("--key " + quote(key) + " has an empty or repeated name. Give each once.");
    }
    return keys;
  }

  /** The array or group of {@code key}; without a key, the only one that could be meant. */
  public FileTable table(
      @Nullable String key, @Nullable String xColumn, @Nullable String seedColumn, Limits limits) {
    return choose(key, xColumn, seedColumn, limits).withSeedChoice(seedColumn);
  }

  private FileTable choose(
      @Nullable String key, @Nullable String xColumn, @Nullable String seedColumn, Limits limits) {
    if (!hasKeys()) {
      return entries.get(0).table().get();
    }
    String path = key == null ? "" : key.strip().replaceAll("^/+|/+$", "");
    List<Entry> found = matching(path);
    if (found.size() == 1 && !path.isEmpty()) {
      return withNeighbours(found.get(0));
    }
    List<Entry> data =
        found.stream()
            .filter(entry -> entry.mayHoldValues() && !entry.isCalled(seedColumn))
            .toList();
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
      return sideBySide(data, seedColumn, limits);
    }
    List<Entry> values =
        data.size() == 1
            ? data
            : data.stream()
                .filter(
                    entry ->
                        !entry.isList()
                            || !(ColumnNames.isAxis(entry.name()) || entry.name().equals(xColumn)))
                .toList();
    if (values.size() != 1) {
      throw new BadFile(
          "it holds several "
              + (format.equals(TEXT) ? "tables: " : "arrays: ")
              + Phrases.list(listing(data))
              + ". Choose one with --key, or join several as in --key a,b.");
    }
    return withNeighbours(values.get(0));
  }

  /** The entry at this path, or those below it, or those whose path ends so. */
  private List<Entry> matching(String path) {
    for (int leniency = 0; leniency < 5; leniency++) {
      List<Entry> found = new ArrayList<>();
      for (int i = 0; i < entries.size(); i++) {
        String key = entries.get(i).key();
        boolean matches =
            switch (leniency) {
              case 0 -> key.equals(path);
              case 1 -> path.isEmpty() || key.startsWith(path + "/");
              case 2 -> key.equalsIgnoreCase(path);
              case 3 -> key.endsWith("/" + path);
              // A table of a text file has its number too, and Octave's pk is stored as pk/value.
              default ->
                  path.equals(format.equals(TEXT) ? Integer.toString(i + 1) : key + "/value");
            };
        if (matches) {
          found.add(entries.get(i));
        }
      }
      if (!found.isEmpty()) {
        return found;
      }
    }
    return List.of();
  }

  private static boolean areColumns(List<Entry> data) {
    Entry first = data.get(0);
    return data.stream()
        .allMatch(
            entry ->
                entry.isList()
                    && entry.length() == first.length()
                    && entry.group().equals(first.group()));
  }

  private FileTable sideBySide(List<Entry> data, @Nullable String seedColumn, Limits limits) {
    Entry first = data.get(0);
    limits.checkNumbers(data.size(), first.length());
    List<Column> columns = new ArrayList<>(data.stream().map(Entry::column).toList());
    Neighbours neighbours = neighboursOf(data);
    Column seeds = neighbours.seedsBeside(seedColumn);
    if (seeds != null && seeds.size() == first.length()) {
      columns.add(seeds);
    }
    String source = first.group().isEmpty() ? format : format + " " + quote(first.group());
    return FileTable.of(source, columns, FileTable.Origin.ARRAYS).beside(source, neighbours);
  }

  private FileTable withNeighbours(Entry chosen) {
    FileTable table = chosen.table().get();
    return table.beside(table.format() + " " + quote(chosen.key()), neighboursOf(List.of(chosen)));
  }

  private Neighbours neighboursOf(List<Entry> chosen) {
    Set<String> keys = new HashSet<>();
    chosen.forEach(entry -> keys.add(entry.key()));
    List<Entry> others = entries.stream().filter(entry -> !keys.contains(entry.key())).toList();
    return new Neighbours(others, chosen.get(0).key(), chosen.get(0).attributes());
  }
}
