/** Watching, disturbing and judging Fibre Channel traffic, with no I/O. */
@NullMarked
package org.tapeloop.lab;

import org.jspecify.annotations.NullMarked;
