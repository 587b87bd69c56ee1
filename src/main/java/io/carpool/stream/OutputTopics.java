package io.carpool.stream;

import io.carpool.stream.records.Avro;
import io.carpool.stream.records.TopicNames;
import io.carpool.avro.ParameterRecord;
import io.carpool.avro.RejectedRecord;
import io.carpool.avro.RoutedRecord;
import io.carpool.avro.StatusRecord;
import io.carpool.avro.WarningRecord;
import io.carpool.campaign.Names;
import io.carpool.campaign.Report;
import java.nio.ByteBuffer;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Writes to the three output topics, in the transaction of the state that they describe. */
record OutputTopics(ProcessorContext<String, byte[]> context) {
  /** Keeps a status far below the limit on a record, whatever the seeds are. */
  private static final int MOST_SEEDS = 100;

  void status(Report report) {
    send(
        TopicNames.STATUS,
        report.campaign(),
        new StatusRecord(
            report.campaign(),
            report.bins(),
            report.pairs(),
            report.surrogates(),
            report.waitingSimulations(),
            report.rejected(),
            report.decision().name(),
            report.summary(),
            report.error(),
            report.targetError(),
            report.equivalentSimulations(),
            report.simulationsNeeded(),
            report.surrogatesNeeded(),
            report.positiveDefinite(),
            report.parameters().stream()
                .map(
                    p ->
                        new ParameterRecord(
                            p.name(), p.sigma(), p.validatedSigma(), p.relativeError()))
                .toList(),
            report.analysed(),
            report.warnings().stream()
                .map(
                    w ->
                        new WarningRecord(
                            w.code().name(),
                            w.seeds().stream().limit(MOST_SEEDS).toList(),
                            w.message()))
                .toList()));
  }

  void rejected(RoutedRecord routed, Command command, String reason) {
    String campaign = command instanceof Command.ForCampaign named ? named.campaign() : null;
    String seed = command instanceof Command.Add add ? add.run().seed() : null;
    ByteBuffer bytes = routed.getBytes();
    if (command instanceof Command.Refuse refuse) {
      seed = refuse.seed();
      bytes = refuse.upload().length > 0 ? ByteBuffer.wrap(refuse.upload()) : bytes;
    }
    String shortReason = Names.printable(reason, 2000);
    send(
        TopicNames.REJECTED,
        campaign,
        new RejectedRecord(
            campaign, seed, shortReason, routed.getPartition(), routed.getOffset(), bytes));
  }

  /** A null value removes the key from a compacted topic. */
  void send(String topic, @Nullable String key, @Nullable SpecificRecord value) {
    byte[] bytes = value == null ? null : Avro.encode(value);
    context.forward(new Record<>(key, bytes, System.currentTimeMillis()), topic);
  }
}
