package io.carpool.format.binary;

import io.carpool.format.table.BadFile;
import io.carpool.format.table.Bytes;
import java.util.List;

/** Names the formats that users have and Carpool does not read, and says how to convert each. */
final class OtherFormats {
  private record Format(int offset, List<String> magics, String refusal) {
    Format(String magic, String refusal) {
      this(0, List.of(magic), refusal);
    }
  }

  private static final List<Format> KNOWN =
      List.of(
          new Format(
              0,
              List.of("\200\2", "\200\3", "\200\4", "\200\5"),
              "a Python pickle, which is never loaded, as it can run code. Save the values with"
                  + " numpy.save."),
          new Format(
              0,
              List.of("BZh", "\3757zXZ", "(\265/\375", "\037\213"),
              "compressed with bzip2, xz or zstd, or twice. Unpack it, or use gzip once."),
          new Format(
              257, List.of("ustar"), "a tar archive. Unpack it, and give a pattern with {seed}."),
          new Format(
              "#ASDF ",
              "ASDF, which is not read. Convert it in Python, as in numpy.save('pk.npy',"
                  + " asdf.open('pk.asdf')['power'])."),
          new Format(
              "MATLAB 5.0 MAT-file",
              "a MAT-file older than version 7.3. Save it in MATLAB with -v7.3, or convert it with"
                  + " scipy.io.loadmat and numpy.savez."),
          new Format("Octave-1-", "in Octave's binary format. Save it with -hdf5 or -text."),
          new Format(
              0,
              List.of("SR\0\4", "SR\0\6"),
              "an IDL save file. Write FITS with mwrfits, or convert it with scipy.io.readsav and"
                  + " numpy.savez."),
          new Format(
              0,
              List.of("X\n\0\0\0", "RDX2\n", "RDX3\n"),
              "R's own format. Save the table with write.csv."),
          new Format(
              0,
              List.of("PAR1\25", "ARROW1\0"),
              "Parquet or Arrow, which are not read. Convert it with pandas and DataFrame.to_csv."),
          new Format(
              0,
              List.of("CDF\1", "CDF\2", "CDF\5"),
              "classic netCDF. Convert it to netCDF-4, which is HDF5, with nccopy -k nc4."),
          new Format("root\0", "a ROOT file. Convert it with uproot and numpy.savez."),
          new Format("\320\317\21\340", "an Excel workbook. Save the sheet as CSV."),
          new Format(
              "version https://git-lfs",
              "a Git LFS pointer, not the data. Fetch them with git lfs pull."));

  private OtherFormats() {}

  /** Throws {@link BadFile} if the bytes are of one of these formats. */
  static void refuse(byte[] bytes) {
    for (Format format : KNOWN) {
      for (String magic : format.magics()) {
        if (Bytes.startWith(bytes, format.offset(), magic)) {
          throw new BadFile("it is " + format.refusal());
        }
      }
    }
  }
}
