package org.tapeloop.appliance.metrics;

import org.tapeloop.iscsi.IscsiTarget;
import org.tapeloop.iscsi.LoginStatus;
import org.tapeloop.iscsi.Portal;
import org.tapeloop.iscsi.RejectReason;
import org.tapeloop.transport.PortThread;

/** The series of the iSCSI portal, which a library without one does not have. */
public final class IscsiMetrics {
    private IscsiMetrics() {}

    public static void bind(Metrics metrics, PortThread thread, Portal portal) {
        metrics.counters("iscsi_logins", "iSCSI logins, by how they ended", portal.logins, LoginStatus.class, "result");
        metrics.counters(
                "iscsi_rejects", "iSCSI PDUs that were rejected", portal.rejects, RejectReason.class, "reason");
        for (IscsiTarget target : portal.targets()) {
            metrics.gauge(
                    thread,
                    "iscsi_sessions",
                    "iSCSI sessions that are logged in to the port's target",
                    () -> (double) portal.sessions().stream()
                            .filter(session -> session.port().equals(target.port()))
                            .count(),
                    "port",
                    target.port());
        }
    }
}
