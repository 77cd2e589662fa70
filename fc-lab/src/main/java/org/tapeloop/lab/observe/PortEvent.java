package org.tapeloop.lab.observe;

import org.tapeloop.fc.link.LinkEvent;

/** Something other than a frame happened on the link of one of the library's ports, such as a LIP. */
public record PortEvent(long nanos, String port, LinkEvent event) implements TimedEvent {}
