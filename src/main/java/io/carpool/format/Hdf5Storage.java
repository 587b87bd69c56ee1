package io.carpool.format;

import io.jhdf.HdfFile;
import io.jhdf.Superblock;
import io.jhdf.storage.HdfBackingStorage;
import io.jhdf.storage.HdfInMemoryByteBuffer;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** An HDF5 file in memory that stops jhdf from following a damaged file's pointers in circles. */
final class Hdf5Storage extends HdfInMemoryByteBuffer {
  /** A sound file is read about once; these leave ample room. */
  private static final int PASSES = 16;

  private static final int LEAST_COST = 16;

  private long budget;

  private Hdf5Storage(ByteBuffer bytes, Superblock superblock) {
    super(bytes, superblock);
    budget = (long) PASSES * bytes.capacity() + (1 << 20);
  }

  /** Opens the file whose superblock is at {@code start}. */
  static HdfFile open(byte[] bytes, int start) {
    if (bytes.length < start + 96) {
      throw FormatException.cutShort("it ends inside its HDF5 superblock");
    }
    // From version 3 on, a superblock's flags say whether a writer has the file open.
    if (bytes[start + 8] >= 3 && (bytes[start + 11] & 1) != 0) {
      throw FormatException.cutShort("its writer has not closed it");
    }
    ByteBuffer buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).position(start);
    Superblock superblock = Superblock.readSuperblock(buffer);
    if (superblock.getEndOfFileAddress() > bytes.length) {
      throw FormatException.cutShort(
          "it has " + bytes.length + " of its " + superblock.getEndOfFileAddress() + " bytes");
    }
    try {
      // jhdf has no public way to be handed a storage.
      Constructor<HdfFile> constructor =
          HdfFile.class.getDeclaredConstructor(HdfBackingStorage.class);
      constructor.setAccessible(true);
      return constructor.newInstance(new Hdf5Storage(buffer, superblock));
    } catch (InvocationTargetException e) {
      throw new IllegalStateException(e.getCause());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("jhdf no longer opens a storage", e);
    }
  }

  @Override
  public synchronized ByteBuffer mapNoOffset(long address, long length) {
    budget -= Math.max(length, LEAST_COST);
    if (budget < 0) {
      throw FormatException.damaged("its HDF5 structure is corrupt");
    }
    return super.mapNoOffset(address, length);
  }
}
