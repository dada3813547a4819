#include "app/control/control_socket.h"

#include "app/control/line_splitter.h"
#include "base/monotonic.h"
#include "base/printable.h"
#include "files/text/user_folders.h"
#include "host/config.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum {
    MOST_CLIENTS = 128
};

typedef enum {
    CLIENT_SENDING,
    CLIENT_WAITING, /* for its turn */
    CLIENT_SERVED,
    CLIENT_ANSWERED, /* the answer is on its way */
    CLIENT_HELD,
    CLIENT_DONE,
} client_state;

struct tr_control_client {
    int fd;
    int events_fd; /* the server's */
    client_state state;
    double time_s; /* when it connected, and then when its line came */
    char *line;
    FILE *answer;
    char *answer_text;
    size_t answer_size;
    size_t sent;
    tr_line_splitter splitter;
};

struct tr_control_server {
    int folder_fd;
    int lock_fd;
    int socket_fd;
    int events_fd;
    struct sockaddr_un address;
    tr_control_client *clients[MOST_CLIENTS]; /* in the order in which they connected */
    size_t client_count;
};

tr_status tr_instance_check_name(const char *name, tr_error *error)
{
    char shown[TR_HOST_CLIENT_NAME_SIZE];

    if (strchr(". ", *name) || name[strlen(name) - 1] == ' ' || strpbrk(name, "/:[],") ||
        strcmp(tr_printable(name, shown, sizeof shown), name) != 0) {
        return tr_fail(
            error, TR_ERR_VALUE,
            "--name: '%s' cannot name an instance; use a word of up to %d bytes, such as "
            "guitar, with none of / : [ ] ,",
            tr_printable(name, shown, sizeof shown), TR_HOST_CLIENT_NAME_SIZE - 1);
    }
    return TR_OK;
}

/* With no XDG_RUNTIME_DIR, as under cron, it is where a login would have had it, or in the home. */
static tr_status find_folder(char path[PATH_MAX], tr_error *error)
{
    const char *const runtime = getenv("XDG_RUNTIME_DIR");
    char usual[sizeof "/run/user/4294967295"];

    snprintf(usual, sizeof usual, "/run/user/%u", (unsigned)geteuid());
    if ((runtime && *runtime == '/') || access(usual, W_OK) == 0) {
        snprintf(path, PATH_MAX, "%s/tailroom/", runtime && *runtime == '/' ? runtime : usual);
        return TR_OK;
    }
    return tr_expand_home("~/.cache/tailroom/", path, error);
}

static tr_status open_folder(const char *path, int *fd, tr_error *error)
{
    struct stat info;

    *fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (*fd < 0 || fstat(*fd, &info) != 0) {
        return tr_fail(error, TR_ERR_FILE, "cannot open %s: %s", path, strerror(errno));
    }
    if (info.st_uid != geteuid() ||
        ((info.st_mode & (S_IRWXG | S_IRWXO)) && fchmod(*fd, S_IRWXU) != 0)) {
        return tr_fail(error, TR_ERR_FILE, "%s is not yours alone", path);
    }
    return TR_OK;
}

/* Through the open folder, since an address holds only about 100 bytes. */
static struct sockaddr_un address_in(int folder_fd, const char *name)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};

    snprintf(address.sun_path, sizeof address.sun_path, "/proc/self/fd/%d/%s.sock", folder_fd,
             name);
    return address;
}

static void close_if_open(int fd)
{
    if (fd >= 0) {
        close(fd);
    }
}

tr_status tr_control_connect(const char *name, int *fd, tr_error *error)
{
    char folder[PATH_MAX];
    int folder_fd = -1;

    *fd = -1;
    TR_TRY(find_folder(folder, error));

    tr_status status = access(folder, F_OK) == 0 ? open_folder(folder, &folder_fd, error) : TR_OK;

    if (status == TR_OK) {
        const struct sockaddr_un address = address_in(folder_fd, name);

        *fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
        if (*fd < 0 || connect(*fd, (const struct sockaddr *)&address, sizeof address) != 0) {
            status =
                tr_fail(error, TR_ERR_DEVICE,
                        "no instance named '%s' is running; start one, or give its --name", name);
            close_if_open(*fd);
        }
    }
    close_if_open(folder_fd);
    return status;
}

/* The kernel drops the lock when its holder dies, so a socket without one is stale. */
static tr_status take_name(tr_control_server *server, const char *name, tr_error *error)
{
    char folder[PATH_MAX];
    char lock[TR_HOST_CLIENT_NAME_SIZE + sizeof ".lock"];

    TR_TRY(find_folder(folder, error));
    TR_TRY(tr_make_folders_for(folder, error));
    TR_TRY(open_folder(folder, &server->folder_fd, error));

    snprintf(lock, sizeof lock, "%s.lock", name);
    server->lock_fd =
        openat(server->folder_fd, lock, O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (server->lock_fd < 0 || flock(server->lock_fd, LOCK_EX | LOCK_NB) != 0) {
        return errno == EWOULDBLOCK
                   ? tr_fail(error, TR_ERR_LIMIT, "an instance named '%s' is running already", name)
                   : tr_fail(error, TR_ERR_FILE, "cannot lock %s%s: %s", folder, lock,
                             strerror(errno));
    }

    server->address = address_in(server->folder_fd, name);
    unlink(server->address.sun_path);
    server->socket_fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    server->events_fd = epoll_create1(EPOLL_CLOEXEC);
    if (server->socket_fd < 0 ||
        bind(server->socket_fd, (const struct sockaddr *)&server->address,
             sizeof server->address) != 0 ||
        listen(server->socket_fd, SOMAXCONN) != 0 ||
        epoll_ctl(server->events_fd, EPOLL_CTL_ADD, server->socket_fd,
                  &(struct epoll_event){.events = EPOLLIN}) != 0) {
        return tr_fail(error, TR_ERR_FILE, "cannot listen on %s%s.sock: %s", folder, name,
                       strerror(errno));
    }
    return TR_OK;
}

tr_status tr_control_server_open(const char *name, tr_control_server **server, tr_error *error)
{
    *server = malloc(sizeof **server);
    if (!*server) {
        return tr_fail_memory(error);
    }
    **server =
        (tr_control_server){.folder_fd = -1, .lock_fd = -1, .socket_fd = -1, .events_fd = -1};

    const tr_status status = take_name(*server, name, error);

    if (status != TR_OK) {
        tr_control_server_close(*server);
        *server = NULL;
    }
    return status;
}

/* 0 is none, where even a hang-up would else keep the server awake. */
static void watch_client(const tr_control_client *client, uint32_t events)
{
    epoll_ctl(client->events_fd, EPOLL_CTL_DEL, client->fd, NULL);
    if (events != 0) {
        epoll_ctl(client->events_fd, EPOLL_CTL_ADD, client->fd,
                  &(struct epoll_event){.events = events});
    }
}

static void drop_client(tr_control_server *server, size_t index)
{
    tr_control_client *const client = server->clients[index];

    for (--server->client_count; index < server->client_count; ++index) {
        server->clients[index] = server->clients[index + 1];
    }
    watch_client(client, 0);
    close(client->fd);
    fclose(client->answer);
    free(client->answer_text);
    free(client->line);
    free(client);
}

void tr_control_server_close(tr_control_server *server)
{
    if (!server) {
        return;
    }
    if (server->socket_fd >= 0) {
        unlink(server->address.sun_path);
    }
    close_if_open(server->socket_fd);
    close_if_open(server->lock_fd);
    while (server->client_count > 0) {
        drop_client(server, 0);
    }
    close_if_open(server->events_fd);
    close_if_open(server->folder_fd);
    free(server);
}

int tr_control_server_fd(const tr_control_server *server)
{
    return server ? server->events_fd : -1;
}

static void take_line(void *context, size_t number, const char *line, const tr_error *fault)
{
    tr_control_client *const client = context;

    if (number > 1) {
        return;
    }
    client->state = CLIENT_WAITING;
    client->time_s = tr_monotonic_s();
    client->line = line ? strdup(line) : NULL;
    watch_client(client, 0);
    if (!client->line) {
        tr_control_client_say(client, false, line ? tr_status_text(TR_ERR_MEMORY) : fault->message);
        tr_control_client_answer(client, TR_ERR_VALUE, false);
    }
}

static void read_client(tr_control_client *client)
{
    unsigned char bytes[BUFSIZ];
    const ssize_t size = recv(client->fd, bytes, sizeof bytes, 0);

    if (size > 0) {
        tr_line_splitter_feed(&client->splitter, bytes, (size_t)size);
    } else if (size < 0 && (errno == EAGAIN || errno == EINTR)) {
        return;
    }
    if (client->state == CLIENT_SENDING && (size == 0 || client->splitter.overflowed)) {
        tr_line_splitter_finish(&client->splitter);
    }
    if (client->state == CLIENT_SENDING && size <= 0) {
        client->state = CLIENT_DONE;
    }
}

static void write_client(tr_control_client *client)
{
    const ssize_t size = send(client->fd, client->answer_text + client->sent,
                              client->answer_size - client->sent, MSG_NOSIGNAL);

    client->sent += size > 0 ? (size_t)size : 0;
    if (client->sent == client->answer_size || (size < 0 && errno != EAGAIN && errno != EINTR)) {
        client->state = CLIENT_DONE;
    }
}

/* The oldest client that stalls gives way, or else the newest that waits. */
static void evict_client(tr_control_server *server)
{
    size_t victim = 0;

    for (size_t i = 0; i < server->client_count; ++i) {
        const client_state state = server->clients[i]->state;

        victim = state != CLIENT_SERVED ? i : victim;
        if (state != CLIENT_SERVED && state != CLIENT_WAITING) {
            break;
        }
    }
    drop_client(server, victim);
}

static void accept_client(tr_control_server *server, int fd)
{
    tr_control_client *const client = calloc(1, sizeof *client);

    if (!client || !(client->answer = open_memstream(&client->answer_text, &client->answer_size))) {
        free(client);
        close(fd);
        return;
    }
    client->fd = fd;
    client->events_fd = server->events_fd;
    client->splitter.take = take_line;
    client->splitter.context = client;
    watch_client(client, EPOLLIN);
    if (server->client_count == MOST_CLIENTS) {
        evict_client(server);
    }
    server->clients[server->client_count++] = client;
}

void tr_control_server_poll(tr_control_server *server)
{
    /* One at a time, so that each is read before the next can take its place. */
    const int fd = accept4(server->socket_fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

    if (fd >= 0) {
        accept_client(server, fd);
    }
    for (size_t i = server->client_count; i-- > 0;) {
        tr_control_client *const client = server->clients[i];

        if (client->state == CLIENT_SENDING) {
            read_client(client);
        } else if (client->state == CLIENT_ANSWERED) {
            write_client(client);
        }
        if (client->state == CLIENT_DONE) {
            drop_client(server, i);
        }
    }
}

tr_control_client *tr_control_server_take(tr_control_server *server,
                                          bool (*wanted)(const char *line))
{
    for (size_t i = 0; i < server->client_count; ++i) {
        tr_control_client *const client = server->clients[i];

        if (client->state == CLIENT_WAITING && (!wanted || wanted(client->line))) {
            client->state = CLIENT_SERVED;
            return client;
        }
    }
    return NULL;
}

const char *tr_control_client_line(const tr_control_client *client)
{
    return client->line;
}

double tr_control_client_time_s(const tr_control_client *client)
{
    return client->time_s;
}

void tr_control_client_say(tr_control_client *client, bool is_result, const char *text)
{
    do {
        const size_t length = strcspn(text, "\n");

        fprintf(client->answer, "%s %.*s\n", is_result ? "out" : "say", (int)length, text);
        text += length;
    } while (*text++);
}

void tr_control_client_answer(tr_control_client *client, tr_status status, bool hold)
{
    fprintf(client->answer, "end %d\n", (int)status);
    fflush(client->answer);
    client->state = CLIENT_ANSWERED;
    write_client(client);
    if (hold) {
        client->state = CLIENT_HELD;
    } else {
        watch_client(client, EPOLLOUT);
        if (client->state == CLIENT_DONE) {
            shutdown(client->fd, SHUT_RDWR);
        }
    }
}
