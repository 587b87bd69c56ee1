package io.carpool.stream.scheduling;

import io.carpool.avro.CampaignRecord;
import io.carpool.avro.ChunkRecord;
import io.carpool.avro.EstimateRecord;
import io.carpool.campaign.Report;
import io.carpool.campaign.ResultArray;
import io.carpool.campaign.Results;
import io.carpool.stream.records.Avro;
import io.carpool.stream.records.Chunks;
import io.carpool.stream.records.TopicNames;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One campaign's arrays on {@code carpool.estimates}. Sending them spends an allowance that grows
 * with the data that came, and slowly with time, so that disk use does not follow the updates.
 */
final class EstimatesFeed {
  private static final List<String> ARRAYS =
      Arrays.stream(ResultArray.values())
          .filter(ResultArray::isPublished)
          .map(ResultArray::fileName)
          .toList();

  private static final double BYTES_PER_MILLISECOND = 20;
  private static final int BYTES_PER_BYTE_OF_RUNS = 4;
  private static final long SMALLEST_ALLOWANCE = 8 << 20;

  private final String campaign;
  private final CampaignRecord counters;
  private final OutputTopics out;

  /** How much of the allowance is used. */
  private double spent;

  private long spentAsOf;

  /** Keeps what it has sent in {@code counters}, which the caller stores. */
  EstimatesFeed(String campaign, CampaignRecord counters, OutputTopics out) {
    this.campaign = campaign;
    this.counters = counters;
    this.out = out;
  }

  void runCame(long bytes) {
    spent = Math.max(0, spent - BYTES_PER_BYTE_OF_RUNS * bytes);
  }

  boolean hasSent(Results results) {
    return results.sequence() == counters.getPublished();
  }

  /** Milliseconds until the allowance covers these results. */
  long delay(Results results, long now) {
    spent = Math.max(0, spent - (now - spentAsOf) * BYTES_PER_MILLISECOND);
    spentAsOf = now;
    long size = sizeOf(results);
    double allowance = Math.max(SMALLEST_ALLOWANCE, 3 * size);
    return (long) Math.ceil(Math.max(0, spent + size - allowance) / BYTES_PER_MILLISECOND);
  }

  /** The writes that send them: one for each array, so that no transaction grows large. */
  List<Runnable> writesOf(Results results) {
    spent += sizeOf(results);
    List<Runnable> writes = new ArrayList<>();
    for (String name : ARRAYS) {
      writes.add(() -> send(name, recordOf(name, results), results.sequence()));
    }
    writes.add(() -> counters.setPublished(results.sequence()));
    return writes;
  }

  void withdraw() {
    ARRAYS.forEach(name -> send(name, null, 0));
  }

  private void send(String name, @Nullable EstimateRecord array, long version) {
    List<ChunkRecord> chunks =
        array == null ? List.of() : Chunks.split(campaign, name, version, Avro.encode(array));
    int before = counters.getPublishedChunks().getOrDefault(name, 0);
    for (int index = 0; index < Math.max(before, chunks.size()); index++) {
      String key = campaign + "/" + name + "/" + index;
      out.send(TopicNames.ESTIMATES, key, index < chunks.size() ? chunks.get(index) : null);
    }
    counters.getPublishedChunks().put(name, chunks.size());
  }

  private @Nullable EstimateRecord recordOf(String name, Results results) {
    double[] vector = results.vectors().get(name);
    double[][] rows = vector != null ? new double[][] {vector} : results.matrices().get(name);
    if (rows == null) {
      return null;
    }
    List<Integer> shape =
        vector != null ? List.of(vector.length) : List.of(rows.length, rows.length);
    Report report = results.report();
    return new EstimateRecord(
        campaign, name, report.pairs(), report.surrogates(), shape, Avro.flat(rows));
  }

  private static long sizeOf(Results results) {
    long bytes = 0;
    for (String name : ARRAYS) {
      double[][] matrix = results.matrices().get(name);
      bytes += matrix == null ? 0 : (long) Double.BYTES * matrix.length * matrix.length;
    }
    return bytes;
  }
}
