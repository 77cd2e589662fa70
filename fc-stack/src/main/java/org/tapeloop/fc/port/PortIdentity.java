package org.tapeloop.fc.port;

import org.tapeloop.fc.frame.Wwn;

/**
 * The names of a port.
 *
 * @param label its short name in logs and metrics, such as {@code drive0}
 * @param vendor the T10 vendor identification, for RNC
 * @param symbolicName what it registers with the name server
 * @param answersDiagnostics whether it answers ECHO and RNID and rejects CT requests. Otherwise it rejects the first
 *     two, as in the L700 manual's table 5-10, and discards CT requests
 */
public record PortIdentity(
        String label, Wwn portName, Wwn nodeName, String vendor, String symbolicName, boolean answersDiagnostics) {
    public PortIdentity(String label, Wwn portName, Wwn nodeName, String vendor, String symbolicName) {
        this(label, portName, nodeName, vendor, symbolicName, false);
    }

    public PortIdentity answeringDiagnostics() {
        return new PortIdentity(label, portName, nodeName, vendor, symbolicName, true);
    }
}
