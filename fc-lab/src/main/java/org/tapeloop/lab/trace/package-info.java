/** Frames as one line of text each, for traces and reports. */
@NullMarked
package org.tapeloop.lab.trace;

import org.jspecify.annotations.NullMarked;
