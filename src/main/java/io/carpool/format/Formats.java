package io.carpool.format;

import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;

/** Tells a file's format from its content; its name is never consulted. */
final class Formats {
  private static final String GZIP = "\037\213";

  private Formats() {}

  static Contents open(byte[] packed, Limits limits) {
    limits.checkBytes(packed.length, "the file");
    byte[] bytes = Bytes.startWith(packed, 0, GZIP) ? gunzip(packed, limits) : packed;
    if (Bytes.startWith(bytes, 0, NpyFormat.MAGIC)) {
      return Contents.of(NpyFormat.read(bytes, ".npy", "", limits));
    }
    // MORE
    refuseKnownOthers(bytes);
    String text = TextDecoder.decode(bytes);
    // JSON
    return Contents.of(TextFormat.read(text, limits));
  }

  private static byte[] gunzip(byte[] packed, Limits limits) {
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(packed), 1 << 16)) {
      return Bytes.read(in, limits, "what the gzip file unpacks to");
    } catch (EOFException e) {
      throw FormatException.cutShort("its gzip stream ends early");
    } catch (IOException e) {
      if (Bytes.startWith(packed, Math.max(0, packed.length - 8), "\0".repeat(8))) {
        throw FormatException.cutShort("its gzip stream ends in NUL bytes");
      }
      throw FormatException.damaged("its gzip stream is corrupt");
    }
  }

  private static void refuseKnownOthers(byte[] bytes) {
    if (bytes.length > 1 && bytes[0] == (byte) 0x80 && bytes[1] >= 2 && bytes[1] <= 5) {
      throw new FormatException(
          "it is a Python pickle, which is never loaded, as it can run code. Save the values with"
              + " numpy.save.");
    }
    for (String magic : new String[] {"BZh", "\3757zXZ", "(\265/\375", GZIP}) {
      if (Bytes.startWith(bytes, 0, magic)) {
        throw new FormatException(
            "it is compressed with bzip2, xz or zstd, or twice. Unpack it, or use gzip once.");
      }
    }
    if (Bytes.startWith(bytes, 257, "ustar")) {
      throw new FormatException("it is a tar archive. Unpack it, and give a pattern with {seed}.");
    }
  }
}
