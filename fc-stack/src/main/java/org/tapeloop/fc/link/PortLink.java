package org.tapeloop.fc.link;

import org.tapeloop.fc.frame.Drop;
import org.tapeloop.runtime.Counters;

/** A port's link, and the counters of what it discards, which the port adds to. */
public record PortLink(Link link, Counters<Drop> drops) {}
