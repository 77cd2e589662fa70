package org.tapeloop.adapter.isp;

import io.netty.buffer.ByteBufAllocator;
import org.tapeloop.adapter.pci.PciBus;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.runtime.Scheduler;

/** The parts of the adapter that a reset leaves as they are. */
record Board(Card card, PciBus bus, Flash flash, PortLink link, Scheduler scheduler, ByteBufAllocator allocator) {}
