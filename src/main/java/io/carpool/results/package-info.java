/** Reports and results as people and programs read them: JSON, sentences, figures and files. */
@NullMarked
package io.carpool.results;

import org.jspecify.annotations.NullMarked;
