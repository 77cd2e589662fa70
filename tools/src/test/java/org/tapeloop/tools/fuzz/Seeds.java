package org.tapeloop.tools.fuzz;

import static org.tapeloop.tools.fuzz.Commands.ELEMENT_STATUS;
import static org.tapeloop.tools.fuzz.Commands.INQUIRY;
import static org.tapeloop.tools.fuzz.Commands.MOVE;
import static org.tapeloop.tools.fuzz.Commands.READ;
import static org.tapeloop.tools.fuzz.Commands.REWIND;
import static org.tapeloop.tools.fuzz.Commands.TEST_UNIT_READY;
import static org.tapeloop.tools.fuzz.Commands.WRITE;
import static org.tapeloop.tools.fuzz.Requests.link;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tapeloop.fc.els.Adisc;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.ExchangeAddress;
import org.tapeloop.fc.els.Logo;
import org.tapeloop.fc.els.ProcessPage;
import org.tapeloop.fc.els.Rscn;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.gs.NameServerCommand;
import org.tapeloop.fc.loop.Lip;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.tools.fuzz.Conversation.Party;
import org.tapeloop.tools.fuzz.Conversation.Seed;

/** Valid conversations between our own ports, short enough to be mutated well. One that does not work is an error. */
final class Seeds {
    private static final int ALL_ALPAS = 0x0F;
    private static final int NL_PORTS = 0x0A;

    private final List<Seed> seeds = new ArrayList<>();

    private Seeds() {}

    static List<Seed> all() {
        Seeds all = new Seeds();
        all.commands(PortSubject.DRIVE, Commands.forDrive());
        all.commands(PortSubject.CHANGER, Commands.forChanger());
        all.recoveries();
        all.linkServices();
        all.authentications();
        all.fabrics();
        all.nameServer();
        all.fibres();
        all.segments();
        return all.seeds;
    }

    private void record(String name, Consumer<Conversation> script) {
        Conversation talk = new Conversation(name);
        script.accept(talk);

        seeds.addAll(talk.end());
    }

    /** Takes the unit attentions, then runs commands that must all end in GOOD. */
    private static void succeed(Conversation talk, Party host, Step... commands) {
        Sandbox.check(
                IntStream.range(0, 4).anyMatch(attempt -> host.run(TEST_UNIT_READY)), talk + ": no target is ready");
        for (Step command : commands) {
            Sandbox.check(host.run(command), talk + ": " + HexFormat.of().formatHex(command.bytes(), 10, 28));
        }
    }

    /** A host that has logged in to a target, and that target. */
    private static List<Party> pair(Conversation talk, int device, int options) {
        Party host = talk.add(Target.PORT, PortSubject.HOST | options | Subject.SMALL_FRAMES);
        Party target = talk.add(Target.PORT, device | options | Subject.SMALL_FRAMES);
        host.join(0, target);
        List.of(target, host).forEach(party -> party.hear(link(0, StepLink.UP, NL_PORTS)));
        if ((options & PortSubject.MULTIPOINT) != 0) {
            target.hear(link(0, StepLink.PEER_FOUND, PortSubject.HOST_ADDRESS));
            host.hear(link(0, StepLink.PEER_FOUND, PortSubject.TARGET_ADDRESS));
        }
        talk.pass(2000);
        succeed(talk, host);
        return List.of(host, target);
    }

    private void commands(int device, Map<String, List<Step>> jobs) {
        jobs.forEach((name, commands) -> record(
                name + "-" + device,
                talk -> succeed(
                        talk,
                        pair(talk, device, PortSubject.LOOP | Subject.OBSERVED).get(0),
                        commands.toArray(Step[]::new))));
    }

    /** Each frame of a write and of a read is lost in turn. */
    private void recoveries() {
        for (int options : List.of(PortSubject.LOOP, PortSubject.MULTIPOINT | PortSubject.LENIENT | Subject.OBSERVED)) {
            for (int lost = options == PortSubject.LOOP ? 1 : 2; lost <= 5; lost++) {
                int nth = lost;
                record("loss-" + options + "-" + nth, talk -> {
                    Party host = pair(talk, PortSubject.DRIVE, options).get(0);
                    for (Step command : List.of(WRITE, READ)) {
                        succeed(talk, host, REWIND);
                        talk.pass(1);
                        talk.lose(nth);
                        Sandbox.check(host.run(command), talk + ": no recovery");
                        talk.lose(0);
                    }
                });
            }
        }
        record("abort", talk -> {
            Party host = pair(talk, PortSubject.DRIVE, PortSubject.LOOP).get(0);
            host.hear(Step.of(Step.Action.FLOW, 0, 1));
            Sandbox.check(!host.run(WRITE), "a write whose data cannot leave must time out");
            host.hear(Step.of(Step.Action.FLOW, 0, 0));
            talk.pass(30_000);
            succeed(talk, host, INQUIRY);
        });
        record("lip", talk -> {
            List<Party> both = pair(talk, PortSubject.CHANGER, PortSubject.LOOP);
            both.get(0).hear(MOVE);
            talk.pass(5);
            both.forEach(party -> party.hear(link(0, StepLink.UP, NL_PORTS)));
            succeed(talk, both.get(0), INQUIRY);
        });
    }

    private void linkServices() {
        record("link-services", talk -> {
            List<Party> both = pair(talk, PortSubject.DRIVE, PortSubject.LOOP | Subject.OBSERVED);
            ask(both.get(1), Nodes.Kind.HOST, PortSubject.HOST_ADDRESS, PortSubject.TARGET_ADDRESS);
            ask(both.get(0), Nodes.Kind.DRIVE, PortSubject.TARGET_ADDRESS, PortSubject.HOST_ADDRESS);
            talk.pass(500);
        });
    }

    private static void ask(Party asked, Nodes.Kind asker, int from, int to) {
        Wwn name = asked.nodes().name(asker);
        Wwn nodeName = asked.nodes().nodeName(asker);
        Stream.of(
                        new Adisc(0, name, nodeName, from).encode(ElsCommand.ADISC),
                        Requests.login(ElsCommand.PDISC, name, nodeName),
                        ElsCommand.RLS.payload().writeInt(to),
                        ElsCommand.RNC.payload(0, 16).writeZero(12),
                        ElsCommand.ECHO.payload().writeInt(1),
                        ElsCommand.RNID.payload().writeInt(0xDF << 24),
                        ElsCommand.LINIT.payload().writeInt(0xF7F7),
                        new ExchangeAddress(from, 1, 1).encode(ElsCommand.RRQ),
                        new Rscn(List.of(from)).encode(),
                        new ProcessPage(FcType.FCP, 0, 0).encode(ElsCommand.PRLO),
                        new ProcessPage(FcType.FCP, ProcessPage.GLOBAL, 0).encode(ElsCommand.TPRLO),
                        new Logo(from, name).encode())
                .forEach(payload -> asked.hear(Requests.linkService(from, to, payload)));
    }

    /** DH-CHAP, mutual and one-way: at the login, after an RSCN, and after a LIP with each frame lost in turn. */
    private void authentications() {
        for (int way : List.of(0, PortSubject.LENIENT)) {
            int options = PortSubject.DH_CHAP | way;
            record(
                    "dh-chap-vn2vn-" + way,
                    talk -> pair(talk, PortSubject.CHANGER, options | PortSubject.MULTIPOINT | Subject.OBSERVED));
            record("dh-chap-rscn-" + way, talk -> {
                List<Party> both = pair(talk, PortSubject.CHANGER, options);
                ByteBuf change = new Rscn(List.of(PortSubject.HOST_ADDRESS)).encode();
                both.get(1).hear(Requests.linkService(PortId.FABRIC_CONTROLLER, PortSubject.TARGET_ADDRESS, change));
                Sandbox.check(both.get(0).run(INQUIRY), talk + ": the command did not wait");
            });
            for (int lost = 0; lost <= 12; lost++) {
                int nth = lost;
                record("dh-chap-lip-" + way + "-" + nth, talk -> {
                    List<Party> both = pair(talk, PortSubject.CHANGER, options);
                    talk.lose(nth);
                    both.forEach(party -> party.hear(link(0, StepLink.UP, NL_PORTS)));
                    talk.pass(10_000);
                    talk.lose(0);
                    succeed(talk, both.get(0), INQUIRY);
                });
            }
        }
    }

    /** A host and a changer, one of them inside the switch's subject and the other on an F_Port or the loop. */
    private void fabrics() {
        for (int channel : List.of(0, SwitchSubject.LOOP_CHANNEL)) {
            for (boolean hostOutside : List.of(true, false)) {
                record("fabric-" + channel + (hostOutside ? "-host" : "-changer"), talk -> {
                    Party fabric = talk.add(Target.SWITCH, hostOutside ? SwitchSubject.WITH_CHANGER : 0);
                    Party port = talk.add(
                            Target.PORT,
                            (hostOutside ? PortSubject.HOST : PortSubject.CHANGER)
                                    | (channel == 0 ? PortSubject.FABRIC : PortSubject.LOOP));
                    fabric.join(channel, port);
                    for (int round = 0; round < 2; round++) {
                        fabric.hear(link(channel, StepLink.UP, ALL_ALPAS));
                        port.hear(link(0, StepLink.UP, ALL_ALPAS));
                        talk.pass(3000);
                        succeed(talk, hostOutside ? port : fabric, INQUIRY);
                    }
                    fabric.hear(link(channel, StepLink.DOWN, 0));
                    talk.pass(100);
                });
            }
        }
    }

    /** On the loop, where a port knows the address that it will be given. */
    private void nameServer() {
        record("name-server", talk -> {
            int own = 0x01_01_01;
            Party fabric = talk.add(Target.SWITCH, SwitchSubject.WITH_CHANGER | Subject.OBSERVED);
            Wwn name = fabric.nodes().name(Nodes.Kind.HOST);
            Consumer<Step> onLoop = step -> fabric.hear(step.on(SwitchSubject.LOOP_CHANNEL));
            onLoop.accept(link(0, StepLink.UP, ALL_ALPAS));
            onLoop.accept(Requests.linkService(1, PortId.F_PORT, Requests.login(ElsCommand.FLOGI, name, name)));
            onLoop.accept(
                    Requests.linkService(own, PortId.DIRECTORY_SERVER, Requests.login(ElsCommand.PLOGI, name, name)));
            List<NameServerCommand> registrationsFirst = new ArrayList<>(List.of(NameServerCommand.values()));
            Collections.reverse(registrationsFirst);
            registrationsFirst.forEach(
                    command -> onLoop.accept(Requests.nameServer(own, command, body(command, own, name))));
            String self = "%016x".formatted(name.bits());
            onLoop.accept(Requests.fdmi(own, 0x0200, self + "00000001" + self + "00000001 00040008 61626300"));
            onLoop.accept(Requests.fdmi(own, 0x0211, self + "00000001 00060008 61626300"));
            onLoop.accept(Requests.linkService(own, PortId.F_PORT, new Logo(own, name).encode()));
        });
        record("npiv", talk -> {
            Party fabric = talk.add(Target.SWITCH, 0);
            fabric.hear(link(0, StepLink.UP, 0));
            for (ElsCommand login : List.of(ElsCommand.FLOGI, ElsCommand.FDISC)) {
                Wwn name = fabric.nodes().name(login == ElsCommand.FLOGI ? Nodes.Kind.DRIVE : Nodes.Kind.CHANGER);
                fabric.hear(Requests.linkService(0, PortId.F_PORT, Requests.login(login, name, name)));
            }
        });
    }

    private static ByteBuf body(NameServerCommand command, int portId, Wwn name) {
        ByteBuf body = Unpooled.buffer();
        return switch (command) {
            case GID_PN, GID_NN, GSNN_NN -> body.writeLong(name.bits());
            case GID_FT, GPN_FT, GNN_FT -> body.writeInt(FcType.FCP);
            case GID_PT -> body.writeInt(0x7F << 24);
            case GID_FF -> body.writeInt(0).writeInt(1 << 8 | FcType.FCP);
            case RNN_ID -> body.writeInt(portId).writeLong(name.bits());
            case RFT_ID -> body.writeInt(portId).writeInt(1 << FcType.FCP).writeZero(28);
            case RFF_ID -> body.writeInt(portId).writeInt(2 << 8 | FcType.FCP);
            case RSPN_ID -> body.writeInt(portId).writeBytes(Bytes.hex("03 616263"));
            case RSNN_NN -> body.writeLong(name.bits()).writeBytes(Bytes.hex("03 616263"));
            default -> body.writeInt(portId);
        };
    }

    private void fibres() {
        int hub = FibreSubject.HUB;
        fibre("host", hub, 0);
        fibre("coded", hub | FibreSubject.CODED, FibreSubject.CODED);
        fibre("two-hosts", hub | FibreSubject.WITH_HOST, 0);
        fibre("public", hub | FibreSubject.WITH_FL_PORT, 0);
        fibre("cascade", hub, hub | FibreSubject.WITH_HOST);
    }

    private void fibre(String name, int librarySetup, int hostSetup) {
        for (boolean withLip : List.of(false, true)) {
            record("fibre-" + name + (withLip ? "-lip" : ""), talk -> {
                Party library = talk.add(Target.FIBRE, librarySetup);
                Party host = talk.add(Target.FIBRE, hostSetup | Subject.OTHER_NAMES);
                library.join(0, host);
                List.of(library, host).forEach(party -> party.hear(link(0, StepLink.UP, 0)));
                talk.pass(3000);
                if (withLip) {
                    host.hear(Step.of(Step.Action.LINK, 0, StepLink.LIP, Lip.F7, Lip.F7));
                    talk.pass(3000);
                }
                succeed(talk, host, withLip ? INQUIRY : ELEMENT_STATUS);
                talk.pass(20);
            });
        }
    }

    private void segments() {
        int changer = EthernetSubject.WITH_CHANGER;
        int streamed = EthernetSubject.STREAMED;
        segment("vn2vn", EthernetSubject.VN2VN | changer, EthernetSubject.VN2VN);
        segment("streamed", EthernetSubject.VN2VN | changer | streamed, EthernetSubject.AUTO | streamed);
        segment(
                "vn2vn-vlan",
                EthernetSubject.VN2VN | changer | EthernetSubject.ON_VLAN,
                EthernetSubject.VN2VN | EthernetSubject.ON_VLAN);
        segment("forwarder", EthernetSubject.FORWARDER | changer, EthernetSubject.AUTO);
        segment("forwarder-vlan", EthernetSubject.FORWARDER | changer | EthernetSubject.ON_VLAN, EthernetSubject.ENODE);
        segment("enode", EthernetSubject.ENODE | changer, EthernetSubject.FORWARDER);
    }

    private void segment(String name, int librarySetup, int hostSetup) {
        int size = (librarySetup & EthernetSubject.STREAMED) == 0 ? Subject.SMALL_FRAMES : 0;
        record("ethernet-" + name, talk -> {
            Party library = talk.add(Target.ETHERNET, librarySetup | size | Subject.OBSERVED);
            Party host = talk.add(Target.ETHERNET, hostSetup | size | Subject.OTHER_NAMES);
            library.join(0, host);
            talk.pass(10_000);
            succeed(talk, host, INQUIRY);
            // Unheard, keep-alives are missed and links are cleared.
            host.hear(link(0, StepLink.UP, 0));
            talk.pass(9000);
        });
    }
}
