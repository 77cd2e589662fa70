package org.tapeloop.transport;

import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where a transport meets the outside: a socket to listen on, one to dial, or a network interface. */
public sealed interface Endpoint {
    /** Listens on a TCP or Unix socket. */
    record Listen(SocketAddress address) implements Endpoint {
        @Override
        public String toString() {
            return format(address);
        }
    }

    /** Dials a TCP or Unix socket, and dials again when it is lost. */
    record Connect(SocketAddress address) implements Endpoint {
        @Override
        public String toString() {
            return "connect:" + format(address);
        }
    }

    /** Raw Ethernet. */
    record Interface(String name) implements Endpoint {
        @Override
        public String toString() {
            return name;
        }
    }

    /** Takes {@code HOST:PORT} or {@code unix:PATH}, either with {@code connect:} before it, or an interface's name. */
    static Endpoint parse(String text) {
        if (text.startsWith("connect:")) {
            return new Connect(socket(text.substring("connect:".length())));
        }
        return text.matches("[A-Za-z][\\w.@-]{0,14}") ? new Interface(text) : new Listen(socket(text));
    }

    /** Takes {@code HOST:PORT}, {@code [IPV6]:PORT} or {@code unix:PATH}. With no host, it is loopback. */
    static SocketAddress socket(String text) {
        if (text.startsWith("unix:") && text.length() > "unix:".length()) {
            return UnixDomainSocketAddress.of(text.substring("unix:".length()));
        }
        Matcher parts =
                Pattern.compile("(?:(\\[[0-9a-fA-F:.]+]|[^:\\s]*):)?(\\d{1,5})").matcher(text);
        if (!parts.matches() || Integer.parseInt(parts.group(2)) > 0xFFFF) {
            throw new IllegalArgumentException("'" + text + "' is not an address such as 127.0.0.1:3300 or unix:PATH");
        }
        String host = parts.group(1) == null || parts.group(1).isEmpty() ? "127.0.0.1" : parts.group(1);
        InetSocketAddress address = new InetSocketAddress(host, Integer.parseInt(parts.group(2)));
        if (address.isUnresolved()) {
            throw new IllegalArgumentException("the host '" + host + "' is unknown");
        }
        return address;
    }

    /** As {@link #socket} takes it. */
    static String format(SocketAddress address) {
        if (address instanceof InetSocketAddress inet) {
            String host = inet.getAddress().getHostAddress();
            return (host.contains(":") ? "[" + host + "]" : host) + ":" + inet.getPort();
        }
        return "unix:" + address;
    }
}
