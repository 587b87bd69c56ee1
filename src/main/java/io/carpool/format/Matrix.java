package io.carpool.format;

import io.carpool.Internal;
import java.util.List;

/**
 * All the numbers of a settings file, such as derivatives or a covariance.
 *
 * @param columnNames empty where the file has no header
 * @param rows n rows of one value for a 1-D array
 */
@Internal
public record Matrix(List<String> columnNames, double[][] rows) {}
