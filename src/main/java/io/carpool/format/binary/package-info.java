/** Reads .npy, .npz, HDF5 and FITS files. */
@NullMarked
package io.carpool.format.binary;

import org.jspecify.annotations.NullMarked;
