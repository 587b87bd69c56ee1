package io.carpool.stream;

import io.carpool.avro.RetractionRecord;
import io.carpool.avro.RunRecord;
import io.carpool.avro.SettingsRecord;
import io.carpool.campaign.BadInput;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32;
import org.apache.avro.Schema;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileStream;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecord;

/**
 * A campaign as an Avro container file: its settings, then its retractions and live runs, in the
 * records of {@code carpool.runs}. The header counts them, so that a cut file is noticed.
 */
public final class Backup {
  private static final Schema SCHEMA =
      Schema.createUnion(SettingsRecord.SCHEMA$, RetractionRecord.SCHEMA$, RunRecord.SCHEMA$);
  private static final String COUNT = "carpool.records";
  private static final String CAMPAIGN = "carpool.campaign";
  private static final String CHECKSUM = "carpool.crc32";

  private Backup() {}

  /** Writes the commands of {@link LocalCampaign#backup}, and closes the stream. */
  public static void write(String campaign, List<Command> commands, OutputStream out)
      throws IOException {
    List<SpecificRecord> records = commands.stream().map(Commands::toRecord).toList();
    try (DataFileWriter<SpecificRecord> file =
        new DataFileWriter<>(new SpecificDatumWriter<SpecificRecord>(SCHEMA))) {
      file.setCodec(CodecFactory.nullCodec());
      file.setMeta(CAMPAIGN, campaign).setMeta(COUNT, records.size());
      file.setMeta(CHECKSUM, checksum(records)).create(SCHEMA, out);
      for (SpecificRecord record : records) {
        file.append(record);
      }
    }
  }

  /** The name of the campaign that a backup is of. */
  public static String campaignOf(InputStream in) {
    try (DataFileStream<SpecificRecord> file = open(in)) {
      return file.getMetaString(CAMPAIGN);
    } catch (IOException e) {
      throw notABackup();
    }
  }

  /** All the commands, for a campaign of this name; or {@link BadInput}, and none of them. */
  public static List<Command.ForCampaign> read(String campaign, InputStream in) {
    List<SpecificRecord> records = new ArrayList<>();
    boolean whole;
    try (DataFileStream<SpecificRecord> file = open(in)) {
      file.forEachRemaining(records::add);
      whole =
          records.size() == file.getMetaLong(COUNT)
              && checksum(records) == file.getMetaLong(CHECKSUM);
    } catch (BadInput e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      whole = false;
    }
    if (!whole) {
      throw new BadInput("the backup is cut short or damaged. Copy it again");
    }
    List<Command.ForCampaign> commands = new ArrayList<>();
    for (SpecificRecord record : records) {
      record.put(record.getSchema().getField("campaign").pos(), campaign);
      if (!(Commands.fromRecord(record) instanceof Command.ForCampaign command)) {
        throw notABackup();
      }
      commands.add(command);
    }
    return commands;
  }

  private static DataFileStream<SpecificRecord> open(InputStream in) {
    try {
      DataFileStream<SpecificRecord> file = new DataFileStream<>(in, Avro.reader(SCHEMA));
      // We write no compression, and a compressed block could unpack to any size.
      if (file.getSchema().equals(SCHEMA)
          && file.getMeta(CAMPAIGN) != null
          && "null".equals(file.getMetaString("avro.codec"))) {
        return file;
      }
    } catch (IOException | RuntimeException e) {
      // Refused below.
    }
    throw notABackup();
  }

  /** Of the runs and retractions: Avro has no checksum for blocks that are not compressed. */
  private static long checksum(List<SpecificRecord> records) {
    CRC32 crc = new CRC32();
    records.stream().skip(1).forEach(record -> crc.update(Avro.encode(record)));
    return crc.getValue();
  }

  private static BadInput notABackup() {
    return new BadInput("it is not a backup that this version's carpool backup could have written");
  }
}
