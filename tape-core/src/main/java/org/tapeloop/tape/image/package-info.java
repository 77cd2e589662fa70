/** Other programs' tape images: SIMH, E11, TPC, AWSTAPE, HET and mhvtl. Readers and writers work on streams. */
@NullMarked
package org.tapeloop.tape.image;

import org.jspecify.annotations.NullMarked;
