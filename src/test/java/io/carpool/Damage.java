package io.carpool;

import io.carpool.client.Client;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** What a power cut, a bad disk or a site's nightly backup does to a broker's files. */
public final class Damage {
  private Damage() {}

  /** Cuts a partition's last writes off, but leaves up to {@code bytesLeft} of the first one. */
  public static void cut(Path partition, int writes, int bytesLeft) throws IOException {
    Path segment = lastSegment(partition);
    List<Integer> starts = startsOfWrites(segment);
    if (!starts.isEmpty()) {
      try (FileChannel file = FileChannel.open(segment, StandardOpenOption.WRITE)) {
        file.truncate(starts.get(Math.max(0, starts.size() - writes)) + Math.min(bytesLeft, 60));
      }
    }
  }

  /** Flips one bit in the largest of a partition's writes. */
  public static void flipABit(Path partition) throws IOException {
    Path segment = lastSegment(partition);
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(segment));
    int at =
        100
            + Collections.max(
                startsOfWrites(segment), (a, b) -> bytes.getInt(a + 8) - bytes.getInt(b + 8));
    Files.write(segment, bytes.put(at, (byte) (bytes.get(at) ^ 1)).array());
  }

  /** Copies a folder, and passes over the files that the target has or that vanish meanwhile. */
  public static void copy(Path from, Path to) throws IOException {
    Files.createDirectories(to);
    for (Path entry : entries(from)) {
      copyEntry(entry, to.resolve(entry.getFileName()));
    }
  }

  /** The same, in a random order and with pauses, so that each partition is of another moment. */
  public static void copySlowly(Path from, Path to, Random random) {
    try {
      Files.createDirectories(to);
      List<Path> entries = entries(from);
      Collections.shuffle(entries, random);
      for (Path entry : entries) {
        copyEntry(entry, to.resolve(entry.getFileName()));
        Client.pause(Duration.ofMillis(random.nextInt(40)));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void copyEntry(Path entry, Path target) throws IOException {
    try {
      if (Files.isDirectory(entry)) {
        copy(entry, target);
      } else if (!Files.exists(target)) {
        Files.copy(entry, target);
      }
    } catch (NoSuchFileException vanished) {
      // The broker has renamed or deleted it.
    }
  }

  private static List<Path> entries(Path folder) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return new ArrayList<>(entries.sorted().toList());
    }
  }

  private static Path lastSegment(Path partition) throws IOException {
    return Collections.max(
        entries(partition).stream().filter(file -> file.toString().endsWith(".log")).toList());
  }

  /** A batch of records starts with its offset in 8 bytes, and the length of the rest in 4. */
  private static List<Integer> startsOfWrites(Path segment) throws IOException {
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(segment));
    List<Integer> starts = new ArrayList<>();
    for (int at = 0; at + 12 <= bytes.limit(); at += 12 + bytes.getInt(at + 8)) {
      starts.add(at);
    }
    return starts;
  }
}
