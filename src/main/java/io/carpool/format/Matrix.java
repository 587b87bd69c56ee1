package io.carpool.format;

import java.util.List;

/**
 * The numbers of a file, as {@link Inputs#matrix} reads them. The arrays are not copied, and belong
 * to the caller.
 *
 * @param columnNames one for each column; empty where the file has no header
 * @param rows at least one, all of one length; a list of n values gives n rows of one value
 */
public record Matrix(List<String> columnNames, double[][] rows) {}
