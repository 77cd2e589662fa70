/** Frames to and from the files that Wireshark reads. */
@NullMarked
package org.tapeloop.lab.capture;

import org.jspecify.annotations.NullMarked;
