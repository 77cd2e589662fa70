package org.tapeloop.appliance;

import java.util.List;
import org.tapeloop.appliance.access.AccessPolicy;
import org.tapeloop.appliance.access.HostAccess;
import org.tapeloop.fc.auth.Algorithms;
import org.tapeloop.fc.auth.Secret;
import org.tapeloop.fc.auth.Secrets;
import org.tapeloop.fc.frame.Wwn;

/** Allow lists for tests. */
public final class Policies {
    public static final Secrets MUTUAL =
            new Secrets(Secret.parse("the host's secret"), Secret.parse("the library's secret"));

    private Policies() {}

    public static AccessPolicy of(HostAccess... hosts) {
        return new AccessPolicy(List.of(hosts), Algorithms.ALL);
    }

    public static AccessPolicy mutual(Wwn host) {
        return of(new HostAccess(host, null, MUTUAL, false));
    }
}
