package org.tapeloop.appliance.api;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.http.HttpResult;
import org.tapeloop.appliance.http.Router;
import org.tapeloop.appliance.network.IscsiSocket;
import org.tapeloop.iscsi.SessionStatus;
import org.tapeloop.transport.Endpoint;
import org.tapeloop.transport.PortThread;

/** The route that shows the iSCSI portal, its targets and its sessions. */
final class IscsiApi {
    /** {@code address} is null, and the lists are empty, in a library without iSCSI. */
    private record PortalStatus(@Nullable String address, List<Target> targets, List<SessionStatus> sessions) {}

    private record Target(String name, String port) {}

    private IscsiApi() {}

    static void register(Router router, PortThread thread, Optional<IscsiSocket> iscsi) {
        router.add(
                "GET",
                Router.API + "/iscsi",
                request -> HttpResult.json(iscsi.map(socket -> thread.call(() -> statusOf(socket)))
                        .orElse(new PortalStatus(null, List.of(), List.of()))));
    }

    private static PortalStatus statusOf(IscsiSocket socket) {
        return new PortalStatus(
                Endpoint.format(socket.address()),
                socket.portal().targets().stream()
                        .map(target -> new Target(target.name(), target.port()))
                        .toList(),
                socket.portal().sessions());
    }
}
