package io.carpool.cli.watching;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.carpool.Internal;
import io.carpool.cli.common.Environment;
import java.io.IOException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The files that a watcher has sent, kept across its restarts. It is only a cache: without it the
 * files are read again, and found to be duplicates.
 */
@Internal
public final class Journal {
  /** The size and date of a file that was sent. {@code liveBins} is 0 if its run does not count. */
  record Sent(long size, long modified, int liveBins, long fingerprint) {}

  private final Path file;
  private final Map<String, Sent> sent = new HashMap<>();

  /** One journal for each {@code job}: the campaign, the patterns and the selection. */
  Journal(Path folder, String job) {
    file = folder.resolve("watch-" + UUID.nameUUIDFromBytes(job.getBytes(UTF_8)));
    try {
      Files.readAllLines(file).forEach(this::parse);
    } catch (IOException none) {
      // There is no journal yet, so every file is read.
    }
  }

  public static Path cacheFolder() {
    String cache = Environment.variable("XDG_CACHE_HOME");
    return (cache == null ? Environment.home().resolve(".cache") : Path.of(cache))
        .resolve("carpool");
  }

  @Nullable Sent get(String key) {
    return sent.get(key);
  }

  void putAll(Map<String, Sent> more) {
    if (more.isEmpty()) {
      return;
    }
    sent.putAll(more);
    StringBuilder lines = new StringBuilder("\n");
    more.forEach(
        (key, s) ->
            lines.append(
                s.size()
                    + " "
                    + s.modified()
                    + " "
                    + s.liveBins()
                    + " "
                    + s.fingerprint()
                    + " "
                    + URLEncoder.encode(key, UTF_8)
                    + " end\n"));
    try {
      Files.createDirectories(file.getParent());
      Files.writeString(file, lines, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    } catch (IOException readOnly) {
      // The next start reads these files again.
    }
  }

  private void parse(String line) {
    String[] words = line.split(" ", -1);
    try {
      if (words.length == 6 && words[5].equals("end")) {
        sent.put(
            URLDecoder.decode(words[4], UTF_8),
            new Sent(
                Long.parseLong(words[0]),
                Long.parseLong(words[1]),
                Integer.parseInt(words[2]),
                Long.parseLong(words[3])));
      }
    } catch (IllegalArgumentException garbled) {
      // That file is read again.
    }
  }
}
