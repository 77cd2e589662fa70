/** Ethernet frames to and from other processes and machines. */
@NullMarked
package org.tapeloop.transport.ethernet;

import org.jspecify.annotations.NullMarked;
