package org.tapeloop.transport.packet;

import com.sun.jna.Memory;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.ethernet.VlanTag;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.fcoe.FipMessage;
import org.tapeloop.transport.libc.Errno;

/** A packet(7) socket on one interface that gets FCoE and FIP, tagged or not, and nothing else. It never blocks. */
@SuppressWarnings("ByteBufferBackingArray") // every struct is allocated here
final class PacketSocket implements AutoCloseable {
    /** Room for frames of 512 bytes. Below that, some requests to the name server would not fit one. */
    static final int MIN_MTU = FcoeFraming.OVERHEAD_BYTES + 512;

    /**
     * The receive buffer to ask for. It is large because Ethernet has no flow control for when this process is busy.
     */
    static final int RECEIVE_BUFFER_BYTES = 8 << 20;

    static final int SOL_PACKET = 263;
    static final int PACKET_AUXDATA = 8;

    private static final int AF_PACKET = 17;
    private static final int SOCK_RAW = 3;
    private static final int ETH_P_ALL = 0x0003;
    private static final int SOL_SOCKET = 1;
    private static final int SO_RCVBUF = 8;
    private static final int SO_ATTACH_FILTER = 26;
    private static final int SO_RCVBUFFORCE = 33;
    private static final int PACKET_ADD_MEMBERSHIP = 1;
    private static final int PACKET_DROP_MEMBERSHIP = 2;
    private static final int PACKET_STATISTICS = 6;
    private static final short PACKET_MR_MULTICAST = 0;
    private static final short PACKET_MR_UNICAST = 3;
    private static final int SIOCGIFFLAGS = 0x8913;
    private static final int SIOCGIFMTU = 0x8921;
    private static final int SIOCGIFHWADDR = 0x8927;
    private static final int IFF_UP = 1;
    private static final int ARPHRD_ETHER = 1;
    private static final int IFNAMSIZ = 16;
    private static final int IFREQ_BYTES = 40;
    private static final int SOCKADDR_LL_BYTES = 20;

    private static final int BPF_LOAD_HALF = 0x28;
    private static final int BPF_JUMP_IF_EQUAL = 0x15;
    private static final int BPF_RETURN = 0x06;

    /** Classic BPF: the operation, how many instructions to skip if true and if false, and the operand. */
    private static final int[][] FCOE_AND_FIP = {
        {BPF_LOAD_HALF, 0, 0, VlanTag.OFFSET},
        {BPF_JUMP_IF_EQUAL, 0, 1, VlanTag.ETHER_TYPE},
        {BPF_LOAD_HALF, 0, 0, VlanTag.OFFSET + VlanTag.BYTES},
        {BPF_JUMP_IF_EQUAL, 1, 0, FcoeFraming.ETHER_TYPE},
        {BPF_JUMP_IF_EQUAL, 0, 1, FipMessage.ETHER_TYPE},
        {BPF_RETURN, 0, 0, Integer.MAX_VALUE},
        {BPF_RETURN, 0, 0, 0}
    };

    final String name;
    final int fd;
    private final int index;
    private int mtu;

    private PacketSocket(String name, int index, int fd) {
        this.name = name;
        this.index = index;
        this.fd = fd;
    }

    /** A failure's message says what to do about it. */
    static PacketSocket open(String name) throws IOException {
        if (!Platform.isLinux() || !Platform.is64Bit()) {
            throw new IOException(
                    "FCoE on a network interface needs 64-bit Linux; use a socket such as 127.0.0.1:3300");
        }
        int index = Libc.if_nametoindex(name);
        if (index == 0) {
            throw new IOException("there is no network interface '" + name + "'");
        }
        // A socket with no protocol receives nothing until it is bound, and by then the filter is in place.
        int fd = Libc.socket(AF_PACKET, SOCK_RAW | Libc.NONBLOCK_CLOEXEC, 0);
        if (fd < 0 && Errno.last() == Libc.EPERM) {
            throw new IOException("FCoE on " + name + " needs CAP_NET_RAW: run as root, give the systemd unit"
                    + " AmbientCapabilities=CAP_NET_RAW, or put this before the command: sudo setpriv --reuid=$(id -u)"
                    + " --regid=$(id -g) --init-groups --inh-caps=+net_raw --ambient-caps=+net_raw");
        }
        PacketSocket socket = new PacketSocket(name, index, Errno.check(fd, "cannot open a packet socket on " + name));
        try {
            socket.examine();
            socket.bind();
            return socket;
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }

    private void examine() throws IOException {
        if (ask(SIOCGIFHWADDR).getShort(IFNAMSIZ) != ARPHRD_ETHER) {
            throw new IOException(name + " is not an Ethernet interface");
        }
        if ((ask(SIOCGIFFLAGS).getShort(IFNAMSIZ) & IFF_UP) == 0) {
            throw new IOException(name + " is down; bring it up with: ip link set " + name + " up");
        }
        mtu = ask(SIOCGIFMTU).getInt(IFNAMSIZ);
        if (mtu < MIN_MTU) {
            throw new IOException(
                    "the MTU of %s is %d, and FCoE needs at least %d; for full frames: ip link set %s mtu 2500"
                            .formatted(name, mtu, MIN_MTU, name));
        }
    }

    private ByteBuffer ask(int request) throws IOException {
        ByteBuffer ifreq = struct(IFREQ_BYTES).put(name.getBytes(StandardCharsets.UTF_8));
        Errno.check(Libc.ioctl(fd, request, ifreq.array()), "cannot examine " + name);
        return ifreq;
    }

    private void bind() throws IOException {
        try (Memory program = new Memory((long) Long.BYTES * FCOE_AND_FIP.length)) {
            ByteBuffer instructions = program.getByteBuffer(0, program.size());
            for (int[] each : FCOE_AND_FIP) {
                instructions
                        .putShort((short) each[0])
                        .put((byte) each[1])
                        .put((byte) each[2])
                        .putInt(each[3]);
            }
            set(
                    SOL_SOCKET,
                    SO_ATTACH_FILTER,
                    struct(16).putShort((short) FCOE_AND_FIP.length).putLong(8, Pointer.nativeValue(program)));
        }
        set(SOL_PACKET, PACKET_AUXDATA, struct(4).putInt(1));
        ByteBuffer size = struct(4).putInt(RECEIVE_BUFFER_BYTES);
        // Going past net.core.rmem_max takes CAP_NET_ADMIN.
        if (Libc.setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, size.array(), size.capacity()) < 0) {
            set(SOL_SOCKET, SO_RCVBUF, size);
        }
        // Only a socket for every protocol is told the VLAN tag that the kernel has taken off.
        ByteBuffer address = struct(SOCKADDR_LL_BYTES)
                .putShort((short) AF_PACKET)
                .put(3, (byte) ETH_P_ALL)
                .putInt(4, index);
        Errno.check(Libc.bind(fd, address.array(), address.capacity()), "cannot bind to " + name);
    }

    int mtu() {
        return mtu;
    }

    /** Adds an address to the interface's receive filter, or takes it out. Closing takes them all out. */
    void setMembership(MacAddress address, boolean member) throws IOException {
        ByteBuffer request = struct(16)
                .putInt(index)
                .putShort(address.isMulticast() ? PACKET_MR_MULTICAST : PACKET_MR_UNICAST)
                .putShort((short) MacAddress.BYTES)
                .order(ByteOrder.BIG_ENDIAN)
                .putLong(address.bits() << Short.SIZE);
        set(SOL_PACKET, member ? PACKET_ADD_MEMBERSHIP : PACKET_DROP_MEMBERSHIP, request);
    }

    /** The kernel reports twice what it granted. */
    int receiveBufferBytes() {
        return get(SOL_SOCKET, SO_RCVBUF)[0] / 2;
    }

    /** The frames that the kernel had no room for since the last call. */
    int takeOverruns() {
        return get(SOL_PACKET, PACKET_STATISTICS)[1];
    }

    private int[] get(int level, int option) {
        int[] value = new int[2];
        Libc.getsockopt(fd, level, option, value, new int[] {value.length * Integer.BYTES});
        return value;
    }

    private void set(int level, int option, ByteBuffer value) throws IOException {
        Errno.check(
                Libc.setsockopt(fd, level, option, value.array(), value.capacity()),
                "cannot set up the socket on " + name);
    }

    private static ByteBuffer struct(int bytes) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.nativeOrder());
    }

    @Override
    public void close() {
        Libc.close(fd);
    }
}
