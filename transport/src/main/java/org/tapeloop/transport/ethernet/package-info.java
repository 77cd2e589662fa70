/**
 * Ethernet frames over TCP and Unix sockets, in QEMU's stream format. {@link EthernetStreams} listens and dials, and
 * {@link Uplink} reopens a connection or an interface that is lost.
 */
@NullMarked
package org.tapeloop.transport.ethernet;

import org.jspecify.annotations.NullMarked;
