/** Raw Ethernet on 64-bit Linux: an AF_PACKET socket as a Netty channel, and as a port of an Ethernet segment. */
@NullMarked
package org.tapeloop.transport.packet;

import org.jspecify.annotations.NullMarked;
