package io.carpool.format.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.carpool.Internal;
import io.carpool.format.table.BadFile;
import io.carpool.format.table.Bytes;
import java.nio.charset.Charset;

/** Turns bytes into text, whichever way an editor or a spreadsheet encoded it. */
@Internal
public final class TextDecoder {
  private static final int SAMPLE = 1024;

  private TextDecoder() {}

  public static String decode(byte[] bytes) {
    Charset charset = charset(bytes);
    String text = new String(bytes, charset);
    if (text.indexOf('\uFFFD') >= 0 && charset.equals(UTF_8)) {
      // Digits are the same in every legacy code page, so a wrong guess can only misspell a name.
      text = new String(bytes, Charset.forName("windows-1252"));
    }
    refuseBinary(text);
    if (text.indexOf('\0') >= 0) {
      throw BadFile.cutShort("it is padded with NUL bytes");
    }
    if (!charset.equals(UTF_8) && bytes.length % 2 != 0) {
      throw BadFile.cutShort("it ends inside a character");
    }
    return text.replace("\uFEFF", "")
        .replace("\u200B", "")
        .replace("\u001A", "")
        .replace('\u2212', '-')
        .replace('\u00A0', ' ');
  }

  private static Charset charset(byte[] bytes) {
    if (Bytes.startWith(bytes, 0, "\377\376\0\0") || Bytes.startWith(bytes, 0, "\0\0\376\377")) {
      return Charset.forName("UTF-32");
    }
    if (Bytes.startWith(bytes, 0, "\377\376") || alternatesWithNul(bytes, 1)) {
      return UTF_16LE;
    }
    return Bytes.startWith(bytes, 0, "\376\377") || alternatesWithNul(bytes, 0) ? UTF_16BE : UTF_8;
  }

  /** UTF-16 without a byte-order mark: nearly every character has one zero byte. */
  private static boolean alternatesWithNul(byte[] bytes, int zeroAt) {
    int pairs = Math.min(bytes.length, SAMPLE) / 2;
    int matching = 0;
    for (int i = 0; i < pairs; i++) {
      matching += bytes[2 * i + zeroAt] == 0 && bytes[2 * i + 1 - zeroAt] != 0 ? 1 : 0;
    }
    return pairs >= 2 && matching > 0.8 * pairs;
  }

  private static void refuseBinary(String text) {
    // Text with NULs is worth waiting for only if all the rest of it is text.
    int firstNul = text.indexOf('\0');
    int checked = firstNul < 0 ? Math.min(text.length(), SAMPLE) : text.length();
    for (int i = 0; i < checked; i++) {
      char c = text.charAt(i);
      boolean control = c > 0 && c < ' ' && "\t\n\r\f\u001A\u001B".indexOf(c) < 0;
      if (control || (c == 0 && i + 1 < checked && text.charAt(i + 1) > '~')) {
        throw new BadFile(
            "it is binary, in no format that Carpool reads, such as raw numbers or unformatted"
                + " Fortran. Save it as text, .npy, .npz, JSON, HDF5 or FITS.");
      }
    }
  }
}
