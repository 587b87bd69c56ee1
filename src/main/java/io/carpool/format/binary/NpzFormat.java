package io.carpool.format.binary;

import static io.carpool.format.table.BadFile.quote;

import io.carpool.format.table.BadFile;
import io.carpool.format.table.Bytes;
import io.carpool.format.table.Contents;
import io.carpool.format.table.Limits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/**
 * Reads NumPy's .npz, a zip of .npy files. It follows the zip's directory itself: the JDK's ZipFile
 * needs a file, and ZipInputStream unpacks every member and fails on those that NumPy streams.
 */
final class NpzFormat {
  static final String MAGIC = "PK\3\4";
  private static final String DIRECTORY_END = "PK\5\6";
  private static final String DIRECTORY_ENTRY = "PK\1\2";
  private static final int END_SIZE = 22;
  private static final int STORED = 0;
  private static final int DEFLATED = 8;

  private final byte[] bytes;
  private final ByteBuffer zip;
  private final Limits limits;
  private long unpacked;

  private record Member(String name, int method, int crc, int start, int packedSize, long size) {}

  private interface StreamReader<T> {
    T read(InputStream in) throws IOException;
  }

  private NpzFormat(byte[] bytes, Limits limits) {
    this.bytes = bytes;
    this.zip = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    this.limits = limits;
  }

  static Contents read(byte[] bytes, Limits limits) {
    try {
      return new Contents(".npz", new NpzFormat(bytes, limits).entries());
    } catch (IndexOutOfBoundsException | BufferUnderflowException e) {
      throw corrupt();
    }
  }

  private List<Contents.Entry> entries() {
    List<Contents.Entry> entries = new ArrayList<>();
    int at = zip.getInt(directoryEnd() + 16);
    while (at >= 0 && Bytes.startWith(bytes, at, DIRECTORY_ENTRY)) {
      Member member = member(at);
      if (member.name.endsWith(".npy") && !member.name.startsWith("__MACOSX/")) {
        entries.add(entry(member));
        Limits.checkCount(entries.size(), Limits.ARRAYS, "arrays");
      }
      at += 46 + zip.getChar(at + 28) + zip.getChar(at + 30) + zip.getChar(at + 32);
    }
    if (at < 0 || !Bytes.startWith(bytes, at, "PK")) {
      throw corrupt();
    }
    if (entries.isEmpty()) {
      throw new BadFile(
          "it is a zip without .npy arrays, such as a spreadsheet. Save the sheet as CSV, or unpack"
              + " the zip.");
    }
    return entries;
  }

  private int directoryEnd() {
    int last = bytes.length - END_SIZE;
    for (int at = last; at >= Math.max(0, last - 0xffff); at--) {
      if (Bytes.startWith(bytes, at, DIRECTORY_END)) {
        return at;
      }
    }
    throw BadFile.cutShort("its zip directory is missing");
  }

  /** The member of a directory entry, laid out as in PKWARE's APPNOTE, section 4.3.12. */
  private Member member(int at) {
    String name = new String(bytes, at + 46, zip.getChar(at + 28), StandardCharsets.UTF_8);
    int local = zip.getInt(at + 42);
    int start = local + 30 + zip.getChar(local + 26) + zip.getChar(local + 28);
    int packedSize = zip.getInt(at + 20);
    if (packedSize < 0 || packedSize > bytes.length - start) {
      throw corrupt();
    }
    long size = Integer.toUnsignedLong(zip.getInt(at + 24));
    return new Member(name, zip.getChar(at + 10), zip.getInt(at + 16), start, packedSize, size);
  }

  private Contents.Entry entry(Member member) {
    String key = member.name.substring(0, member.name.length() - ".npy".length());
    BinaryArray array = unpack(member, NpyFormat::header);

    return new Contents.Entry(
        key, array.shape(), array.type(), () -> NpyFormat.read(whole(member), ".npz", limits));
  }

  private byte[] whole(Member member) {
    limits.checkBytes(member.size, "what " + quote(member.name) + " unpacks to");
    byte[] content = unpack(member, in -> in.readNBytes((int) member.size));
    CRC32 crc = new CRC32();
    crc.update(content);
    if ((int) crc.getValue() != member.crc) {
      throw BadFile.damaged(quote(member.name) + " fails its checksum");
    }
    return content;
  }

  private <T> T unpack(Member member, StreamReader<T> reader) {
    if (member.method != STORED && member.method != DEFLATED) {
      throw new BadFile(
          quote(member.name) + " is packed in an unusual way. Save it with numpy.savez.");
    }
    InputStream packed = new ByteArrayInputStream(bytes, member.start, member.packedSize);
    Inflater inflater = new Inflater(true);
    try {
      T result =
          reader.read(member.method == STORED ? packed : new InflaterInputStream(packed, inflater));
      // Members can share their bytes, so the limit is on all of them together.
      unpacked += Math.max(inflater.getBytesWritten(), member.packedSize - packed.available());
      limits.checkBytes(unpacked, "what the npz unpacks to");
      return result;
    } catch (IOException e) {
      throw corrupt();
    } finally {
      inflater.end();
    }
  }

  private static BadFile corrupt() {
    return BadFile.damaged("its zip structure is corrupt");
  }
}
