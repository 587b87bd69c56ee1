/** Tells formats apart by their first bytes, and reads .npy, .npz, HDF5 and FITS files. */
@NullMarked
package io.carpool.format.binary;

import org.jspecify.annotations.NullMarked;
