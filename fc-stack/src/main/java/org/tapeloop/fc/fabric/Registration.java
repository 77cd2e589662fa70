package org.tapeloop.fc.fabric;

import java.nio.charset.StandardCharsets;
import org.tapeloop.fc.frame.Wwn;

/** What a port has registered, for a person to read. The symbolic names are whatever it sent, taken as UTF-8. */
public record Registration(
        int portId, Wwn portName, Wwn nodeName, String symbolicPortName, String symbolicNodeName, HostFacts host) {
    static Registration of(NxPort port, HostFacts host) {
        return new Registration(
                port.portId,
                port.portName,
                port.entry.nodeName,
                new String(port.entry.symbolicPortName, StandardCharsets.UTF_8),
                new String(port.entry.symbolicNodeName, StandardCharsets.UTF_8),
                host);
    }
}
