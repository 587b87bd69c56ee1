package io.carpool.format.binary;

import io.carpool.format.table.BadFile;
import io.carpool.format.table.Bytes;
import io.jhdf.HdfFile;
import io.jhdf.Superblock;
import io.jhdf.storage.HdfBackingStorage;
import io.jhdf.storage.HdfInMemoryByteBuffer;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** An HDF5 file in memory that keeps jhdf from trusting a damaged file's pointers and counts. */
final class Hdf5Storage extends HdfInMemoryByteBuffer {
  /** An undamaged file is read about once, so reading it this many times means a loop. */
  private static final int PASSES = 16;

  private static final int LEAST_COST = 16;

  private final byte[] bytes;
  private long budget;

  private Hdf5Storage(byte[] bytes, Superblock superblock) {
    super(ByteBuffer.wrap(bytes), superblock);
    this.bytes = bytes;
    budget = (long) PASSES * bytes.length + (1 << 20);
  }

  /** Opens the file whose superblock is at {@code start}. */
  static HdfFile open(byte[] bytes, int start) {
    if (bytes.length < start + 96) {
      throw BadFile.cutShort("it ends inside its HDF5 superblock");
    }
    // From version 3 on, a superblock's flags say whether a writer has the file open.
    if (bytes[start + 8] >= 3 && (bytes[start + 11] & 1) != 0) {
      throw BadFile.cutShort("its writer has not closed it");
    }
    ByteBuffer buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).position(start);
    Superblock superblock = Superblock.readSuperblock(buffer);
    if (superblock.getEndOfFileAddress() > bytes.length) {
      throw BadFile.cutShort(
          "it has " + bytes.length + " of its " + superblock.getEndOfFileAddress() + " bytes");
    }
    try {
      // jhdf has no public way to be handed a storage.
      Constructor<HdfFile> constructor =
          HdfFile.class.getDeclaredConstructor(HdfBackingStorage.class);
      constructor.setAccessible(true);
      return constructor.newInstance(new Hdf5Storage(bytes, superblock));
    } catch (InvocationTargetException e) {
      throw new IllegalStateException(e.getCause());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("jhdf no longer opens a storage", e);
    }
  }

  @Override
  public synchronized ByteBuffer mapNoOffset(long address, long length) {
    budget -= Math.max(length, LEAST_COST);
    if (budget < 0 || declaredEntries(Math.toIntExact(address)) > bytes.length) {
      throw BadFile.damaged("its HDF5 structure is corrupt");
    }
    return super.mapNoOffset(address, length);
  }

  /**
   * The size that the header of an extensible array, a fixed array or a version 2 B-tree declares;
   * 0 for anything else. jhdf allocates a list of this size before it verifies the header.
   */
  private long declaredEntries(int at) {
    int length = getSizeOfLengths();
    if (Bytes.startWith(bytes, at, "EAHD")) {
      return Math.max(count(at + 12 + 4 * length), count(at + 12 + 5 * length));
    }
    if (Bytes.startWith(bytes, at, "FAHD")) {
      return count(at + 8);
    }
    return Bytes.startWith(bytes, at, "BTHD") ? count(at + 18 + getSizeOfOffsets()) : 0;
  }

  private long count(int at) {
    return Integer.toUnsignedLong(ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(at));
  }
}
