/** The port thread, and the addresses and sockets that its transports share. */
@NullMarked
package org.tapeloop.transport;

import org.jspecify.annotations.NullMarked;
