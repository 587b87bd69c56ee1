package io.carpool.campaign;

import io.carpool.diagnose.Parameter;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What an analysis adds to a report.
 *
 * @param sequence of the campaign when it was analysed
 * @param earlierTests those of the history, which the next analysis need not repeat
 */
record Findings(
    long sequence,
    @Nullable Tests tests,
    List<Parameter> parameters,
    Map<String, String> missing,
    List<Warning> warnings,
    List<Tests> earlierTests) {}
