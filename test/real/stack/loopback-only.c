// Preloaded into every server that the tests start. Several have public addresses as defaults, and
// some have no setting for where they listen. With this library a program listens on loopback
// alone, and reaches only the loopback ports in LOOPBACK_PORTS, which is written as ",80,81,".
// Each refusal is appended to the file LOOPBACK_LOG.
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <dlfcn.h>
#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static const struct in6_addr MAPPED_LOOPBACK = {{{[10] = 255, 255, 127, 0, 0, 1}}};

static int refuse(const char *host, int port) {
  const char *path = getenv("LOOPBACK_LOG");
  FILE *log = path ? fopen(path, "a") : NULL;
  if (log) {
    fprintf(log, "%s -> %s:%d\n", program_invocation_short_name, host, port);
    fclose(log);
  }
  errno = EACCES;
  return -1;
}

static int is_loopback(const char *host) {
  return !strcmp(host, "127.0.0.1") || !strcmp(host, "::1") || !strcmp(host, "::ffff:127.0.0.1");
}

/** Returns 0 when the program may send to `address`. */
static int check(const struct sockaddr *address) {
  if (!address || address->sa_family == AF_UNSPEC) return 0;
  char host[INET6_ADDRSTRLEN] = "a socket outside IP";
  int port = 0;
  if (address->sa_family == AF_INET) {
    const struct sockaddr_in *v4 = (const void *)address;
    inet_ntop(AF_INET, &v4->sin_addr, host, sizeof host);
    port = ntohs(v4->sin_port);
  } else if (address->sa_family == AF_INET6) {
    const struct sockaddr_in6 *v6 = (const void *)address;
    inet_ntop(AF_INET6, &v6->sin6_addr, host, sizeof host);
    port = ntohs(v6->sin6_port);
  }
  char entry[16];
  snprintf(entry, sizeof entry, ",%d,", port);
  const char *allowed = getenv("LOOPBACK_PORTS");
  return is_loopback(host) && allowed && strstr(allowed, entry) ? 0 : refuse(host, port);
}

int connect(int socket, const struct sockaddr *address, socklen_t size) {
  return check(address) ?: REAL(connect)(socket, address, size);
}

ssize_t sendto(int socket, const void *data, size_t length, int flags,
               const struct sockaddr *address, socklen_t size) {
  return check(address) ?: REAL(sendto)(socket, data, length, flags, address, size);
}

ssize_t sendmsg(int socket, const struct msghdr *message, int flags) {
  return check(message->msg_name) ?: REAL(sendmsg)(socket, message, flags);
}

int sendmmsg(int socket, struct mmsghdr *messages, unsigned count, int flags) {
  for (unsigned at = 0; at < count; at++) {
    if (check(messages[at].msg_hdr.msg_name)) return -1;
  }
  return REAL(sendmmsg)(socket, messages, count, flags);
}

/** The C library's resolver does not go through the functions above, so names are refused here. */
int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints,
                struct addrinfo **found) {
  struct in6_addr number;
  if (name && !strcmp(name, "localhost")) name = "127.0.0.1";
  if (!name || inet_pton(AF_INET, name, &number) || inet_pton(AF_INET6, name, &number)) {
    return REAL(getaddrinfo)(name, service, hints, found);
  }
  refuse(name, 0);
  return EAI_NONAME;
}

int bind(int socket, const struct sockaddr *address, socklen_t size) {
  struct sockaddr_storage own;
  if (size > sizeof own) return REAL(bind)(socket, address, size);
  memcpy(&own, address, size);
  struct sockaddr_in *v4 = (void *)&own;
  struct sockaddr_in6 *v6 = (void *)&own;
  if (own.ss_family == AF_INET) v4->sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  if (own.ss_family == AF_INET6 && !IN6_IS_ADDR_LOOPBACK(&v6->sin6_addr)) {
    v6->sin6_addr = MAPPED_LOOPBACK;
  }
  return REAL(bind)(socket, (const void *)&own, size);
}
