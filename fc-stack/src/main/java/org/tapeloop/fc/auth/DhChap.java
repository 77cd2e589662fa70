package org.tapeloop.fc.auth;

/**
 * How a port uses DH-CHAP with another.
 *
 * @param required there is no login without it; otherwise it is used if the other port offers it
 */
public record DhChap(Secrets secrets, Algorithms algorithms, boolean required, Calculator calculator) {}
